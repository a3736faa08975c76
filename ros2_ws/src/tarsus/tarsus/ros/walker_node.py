"""The walker node, with every kind of legged robot's gaits."""

from legged_core.ros.walker_node import WalkerNode
from node_core.run import run_node
from tarsus.walkers import make_walker


def main() -> None:
    run_node(lambda: WalkerNode(make_walker))


if __name__ == "__main__":
    main()
