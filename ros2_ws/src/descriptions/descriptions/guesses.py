"""What the loader had to assume, gathered so that each kind of guess is reported once."""

_NAMES_SHOWN = 3


class Guesses:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, sentence: str, name: str = "") -> None:
        """The names that are added with one sentence are listed in place of its `{}`."""
        self._names.setdefault(sentence, {})[name] = None

    def sentences(self) -> tuple[str, ...]:
        return tuple(text.replace("{}", listed(list(names))) for text, names in self._names.items())


def listed(names: list[str]) -> str:
    """As in "a, b, c and 9 more"."""
    if len(names) > _NAMES_SHOWN + 1:
        names = [*names[:_NAMES_SHOWN], f"{len(names) - _NAMES_SHOWN} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
