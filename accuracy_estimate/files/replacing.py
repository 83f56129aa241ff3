"""Move several new files into place, so that all are old or all are new."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from accuracy_estimate.errors import OutputError


class Replacement:
    """Scratch folders beside the outputs, and the record that is needed to undo each move."""

    def __init__(self) -> None:
        self._folders: list[Path] = []
        self._old: dict[Path, Path] = {}
        self._new: dict[Path, Path] = {}

    def scratch_for(self, file: Path) -> Path:
        """A path of the same name in a new folder beside it, so that a move is a rename."""
        # Not tempfile: on Windows its folders pass owner-only rights on to their files.
        folder = file.parent / f".partial-{os.urandom(6).hex()}"
        self._folders.append(folder)
        folder.mkdir()
        return folder / file.name

    # Each step is recorded before it is taken, because an interrupt can come between the two.

    def remove(self, file: Path) -> None:
        if os.path.lexists(file):
            self._old[file] = self.scratch_for(file)
            os.replace(file, self._old[file])

    def put(self, new: Path, target: Path) -> None:
        if os.path.lexists(target) and not self._keep_by_link(target):
            self.remove(target)
        self._new[target] = new
        os.replace(new, target)

    def _keep_by_link(self, target: Path) -> bool:
        """Keep the old file under a hard link, and return whether that worked.

        With the link, the target is never missing, even after a crash.
        """
        if os.name == "nt":  # Windows could not delete a link to a file that is open
            return False
        self._old[target] = self.scratch_for(target)
        try:
            os.link(target, self._old[target], follow_symlinks=False)
        except (OSError, NotImplementedError):
            return False
        return True

    def undo(self) -> None:
        """Put every old file back. One that cannot go back is kept, and the error says where."""
        placed = [target for target, new in self._new.items() if not new.exists()]
        for target in placed:
            if target not in self._old:
                with suppress(OSError):
                    target.unlink()
        stranded = []
        for file, old in self._old.items():
            if os.path.lexists(old) and (file in placed or not os.path.lexists(file)):
                try:
                    os.replace(old, file)
                except OSError:
                    self._folders.remove(old.parent)
                    stranded.append(file)
        if stranded:
            kept = ", ".join(str(self._old[file]) for file in stranded)
            raise OutputError.of("output_not_restored", source=stranded[0], kept=kept)

    def close(self) -> None:
        for folder in self._folders:
            shutil.rmtree(folder, ignore_errors=True)
