// Parts of the panel. Text only ever enters the page through textContent, so it is never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

const shown = new WeakMap();

/** Fill `parent` with `build(item)` for each item, unless it shows those items already. */
export function fill(parent, items, build) {
  const signature = JSON.stringify(items);
  if (shown.get(parent) === signature) return;
  shown.set(parent, signature);
  parent.replaceChildren(...items.flatMap(build));
}

export const UNITS = {
  speed: (value) => `${value.toFixed(3)} m/s`,
  rate: (value) => `${value.toFixed(2)} rad/s`,
  length: (value) => `${Math.round(value * 1000)} mm`,
  angle: (value) => `${Math.round((value * 180) / Math.PI)}°`,
};

/** A column of sliders. Each runs in per cent of a limit, so that zero is always on a notch. */
export class Sliders {
  constructor(parent, rows, onInput) {
    this.rows = rows.map(([name, unit, min = -100]) => {
      const input = element("input", { type: "range", min, max: 100, step: 5, value: 0 });
      const output = element("output", { ariaHidden: "true" });
      const label = element("label", { className: "slider" }, name, input, output);
      input.ariaLabel = name;
      input.addEventListener("input", () => {
        this.touched = performance.now();
        this.#label();
        onInput(this.values);
      });
      parent.append(label);
      return { input, output, label, unit, limit: 0 };
    });
    this.touched = -Infinity;
  }

  get values() {
    return this.rows.map(({ input, limit }) => (input.valueAsNumber / 100) * limit);
  }

  set values(values) {
    this.rows.forEach(({ input, limit }, index) => {
      input.value = limit ? (100 * values[index]) / limit : 0;
    });
    this.#label();
  }

  /** A slider whose limit is zero is hidden. */
  set limits(limits) {
    this.rows.forEach((row, index) => {
      row.limit = limits[index];
      row.label.hidden = !row.limit;
    });
    this.#label();
  }

  /** Show what the viewer last sent to the robot, unless the user is at these sliders. */
  follow(values) {
    if (performance.now() - this.touched > 1000) this.values = values;
  }

  #label() {
    this.values.forEach((value, index) => {
      const { input, output, unit } = this.rows[index];
      setText(output, unit(value));
      input.ariaValueText = output.textContent;
    });
  }
}
