"""The roles given to a sample's columns so far, and the wording of each choice."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import EMAIL, InputError, listed, quoted
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import words
from accuracy_estimate.readers.samples.contents import Contents
from accuracy_estimate.readers.samples.hints import Strength, is_uploaded

# As the value of an option, it says that no column has that role.
NO_COLUMN = "none"
OPTIONAL_ROLES = ("map", "stratum", "cluster", "weight", "size", "id")


@dataclass
class Roles:
    """The state of detection.

    Attributes:
        contents: The columns.
        classes: The labels of the areas, spelt as `contents` compares them.
        reserved: The columns that the caller uses, such as the regions.
        columns: The position of the column of each role.
        shares: The column of each class, if the reference is each unit's share of the classes.
        absent: The roles that the user said no column has.
        choices: How each role was settled.
        dates: The columns that make a transition together, and so have no role alone.
    """

    contents: Contents
    classes: set[str]
    reserved: set[int]
    columns: dict[str, int] = field(default_factory=dict)
    shares: dict[str, int] = field(default_factory=dict)
    absent: set[str] = field(default_factory=set)
    choices: dict[str, Choice] = field(default_factory=dict)
    dates: Collection[int] = ()

    @property
    def source(self) -> str:
        return self.contents.table.source

    def is_open(self, role: str) -> bool:
        """Whether a role is still to be settled."""
        if role == "reference" and self.shares:
            return False
        return role not in self.columns and role not in self.absent

    def unused(self, role: str) -> list[int]:
        """The columns that no other role has. The map's classes may be the strata as well."""
        shared = {"map": "stratum", "stratum": "map"}.get(role)
        used = {index for other, index in self.columns.items() if other not in (role, shared)}
        used |= {*self.shares.values(), *self.dates}
        if role in ("reference", "count"):
            used |= self.reserved
        return [index for index in range(len(self.contents.names)) if index not in used]

    def hinted(self, role: str, *strengths: Strength, hint: str | None = None) -> list[int]:
        """The unused columns that are not empty, and whose header suggests `hint` or `role`."""
        return [
            index
            for index in self.unused(role)
            if self.contents.hints[index].role == (hint or role)
            and self.contents.hints[index].strength in (strengths or Strength)
            and not self.contents.is_empty(index)
        ]

    def ranked(
        self, candidates: Iterable[int], known: Collection[str], other: int | None
    ) -> list[int]:
        """Columns from best to worst: by their share of `known` classes, then by agreement."""
        contents = self.contents

        def rank(index: int) -> tuple[float, ...]:
            name = contents.names[index]
            if not contents.could_be_classes(index):
                return (1,)
            return (
                0,
                -round(contents.share_among(index, known), 1),
                other is not None and contents.same_grouping(index, other),
                other is not None and not contents.agree(index, other),
                len(contents.values(index)) < 2,
                is_uploaded(name),
                -len(contents.filled(index)),
                "code" not in words.key(name),
            )

        return sorted(candidates, key=rank)

    def differing(self, best: int, others: Iterable[int]) -> list[int]:
        """The columns of `others` that do not group the rows in the same way as `best`."""
        return [i for i in others if i != best and not self.contents.same_grouping(best, i)]

    def take(
        self,
        role: str,
        index: int,
        basis: Basis,
        key: str | None = None,
        rivals: Sequence[int] = (),
    ) -> None:
        """Give a role to a column. `key` names a message to use in place of the usual one."""
        self.columns[role] = index
        name, others = self.contents.names[index], self.nameable(rivals)
        values = {"file": self.source, "role": Notice(f"role_{role}"), "name": quoted(name)}
        option = f"{role}_column"
        if basis in (Basis.GIVEN, Basis.STATED):
            usual = "column_used"
        elif role in OPTIONAL_ROLES:
            usual, others = "column_assumed_optional", [*others, NO_COLUMN]
        else:
            usual = "column_assumed"
        if rivals:
            values["others"] = listed(self.contents.names[rival] for rival in rivals)
        reason = Notice(key or usual, option=option, **values)
        self.choices[role] = Choice(option, name, basis, reason, tuple(others))

    def nameable(self, columns: Iterable[int]) -> list[str]:
        """The headers by which an option can pick these columns."""
        names = self.contents.names
        headers = (names[index] for index in columns)
        return [h for h in headers if h and names.count(h) == 1 and not EMAIL.search(h[:300])]

    def conflict(self, role: str, candidates: Sequence[int]) -> InputError:
        """The question to ask when several columns could have one role."""
        headers = [self.contents.names[index] for index in candidates]
        if len(set(headers)) < len(headers):
            name = quoted(max(headers, key=headers.count))
            return InputError.of("columns_share_header", source=self.source, name=name)
        return InputError.of(
            f"columns_differ_{role}",
            source=self.source,
            option=f"{role}_column",
            choices=self.nameable(candidates),
            names=listed(headers),
        )
