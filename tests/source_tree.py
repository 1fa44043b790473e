"""A copy of the source tree, as a stranger would get it."""

import shutil

from program import ROOT


def copy_tree(destination):
    """Copies the sources, and none of what building and running leave among them."""
    ignored = [line.strip("/") for line in (ROOT / ".gitignore").read_text().split()]

    def leave_out(folder, names):
        everywhere = shutil.ignore_patterns("__pycache__", "*.egg-info", "build")
        at_top = shutil.ignore_patterns(".git", *ignored)
        return (at_top if folder == str(ROOT) else everywhere)(folder, names)

    return shutil.copytree(ROOT, destination, ignore=leave_out)
