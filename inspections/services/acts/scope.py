"""Which pieces and stages an act or a handover file covers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from inspections.models.acts import Act
from inspections.models.connections import Place
from inspections.models.joints import Joint
from inspections.models.members import Piece, Progress, Section
from inspections.models.plan import Release
from inspections.models.projects import Project
from inspections.models.readings import Reading
from inspections.models.welds import Weld
from inspections.services import summary
from inspections.services.checklist_book import ChecklistBook
from inspections.services.plan.points import plan_of
from tolerances.engine.judging import Judge
from tolerances.engine.spelling import mark_key
from tolerances.errors import Refused

MAX_MARKS = 200
# These accept every piece of their section, whatever its kind.
WHOLE = (Act.Kind.SECTION, Act.Kind.FINAL)


class Link(NamedTuple):
    """Where to settle something: the name of an admin page and its arguments."""

    text: str
    page: str
    args: tuple[Any, ...] = ()
    query: dict[str, Any] | None = None


def piece_link(pk: int, mark: str, number: int) -> Link:
    return Link(f"{mark}/{number}", "piece", (pk,))


def _named(name: str) -> Q:
    """`K1` is a mark and `K1/3` a piece, unless that too is a mark."""
    mark, _slash, number = name.rpartition("/")
    whole = Q(mark_key=mark_key(name))
    return whole | Q(mark_key=mark_key(mark), number=int(number[:7])) if mark and number.isdecimal() else whole


def select_pieces(project: Project, section: Section | None = None, marks: Iterable[str] = ()) -> QuerySet[Piece]:
    pieces = summary.live_pieces(project).filter(Q(*map(_named, marks), _connector=Q.OR))
    return pieces.filter(section=section) if section else pieces


def clean_marks(project: Project, section: Section | None, marks: Iterable[str]) -> list[str]:
    names = sorted({name.strip() for name in marks} - {""})
    if len(names) > MAX_MARKS:
        raise Refused(_("Name at most {most} marks.").format(most=MAX_MARKS), column="marks")
    if section and section.project_id != project.pk:
        raise Refused(_("This section belongs to another project."), column="section")
    for name in names:
        if "\x00" in name or not select_pieces(project, section, [name]).exists():
            raise Refused(_("There is no piece “{name}” here.").format(name=name[:70]), column="marks")
    return names


@dataclass
class Scope:
    project: Project
    judge: Judge
    kind: str = Act.Kind.FINAL
    section: Section | None = None
    marks: Sequence[str] = ()
    chosen_stages: Sequence[str] = ()

    @classmethod
    def of(cls, act: Act, judge: Judge) -> "Scope":
        stages = act.content["records"]["stages"] if act.content else act.stages
        return cls(act.project, judge, act.kind, act.section, act.marks, stages)

    @cached_property
    def checklists(self) -> ChecklistBook:
        return ChecklistBook(self.project)

    @cached_property
    def stages(self) -> list[str]:
        if self.chosen_stages:
            return list(self.chosen_stages)
        if self.kind == Act.Kind.FINAL:
            return list(self.judge.stages)
        plan = plan_of(self.project, self.judge)
        # A reading of a standard that the project has not taken up still counts against its section.
        return [
            key for key in self.judge.stages if (self.kind in plan[key].acts if key in plan else self.kind in WHOLE)
        ]

    @property
    def counted_stages(self) -> list[str]:
        """A check that belongs to no stage counts in every act."""
        return [*self.stages, ""]

    def required_stages(self, kind: str) -> set[str]:
        return self.checklists.required_stages(kind).intersection(self.stages)

    @cached_property
    def _pieces(self) -> QuerySet[Piece]:
        pieces = select_pieces(self.project, self.section, self.marks)
        if self.marks or self.kind in WHOLE:
            return pieces
        begun = Progress.objects.filter(project=self.project, stage__in=self.stages).values("piece")
        return pieces.filter(
            Q(kind__in=[kind for kind in self.judge.kinds if self.required_stages(kind)])
            | Q(pk__in=begun)
            | Q(pk__in=self._connections(Weld).values("piece"))
            | Q(pk__in=self._connections(Joint).values("piece"))
        )

    def pieces(self) -> QuerySet[Piece]:
        return self._pieces.all()

    def piece_ids(self) -> QuerySet[Piece, Any]:
        return self._pieces.order_by().values("pk")

    def _connections(self, model: type[Weld] | type[Joint]) -> QuerySet[Any]:
        places = [place for place in Place if model.stage_at(place) in self.stages]
        return model.objects.filter(project=self.project, removed=False, made_in__in=places)

    def welds(self) -> QuerySet[Weld]:
        return self._connections(Weld).filter(piece__in=self.piece_ids())

    def joints(self) -> QuerySet[Joint]:
        return self._connections(Joint).filter(piece__in=self.piece_ids())

    def readings(self) -> QuerySet[Reading]:
        readings = summary.readings_in_force(self.project)
        return readings.filter(piece__in=self.piece_ids(), inspection__stage__in=self.counted_stages)

    def progress(self) -> QuerySet[Progress]:
        return Progress.objects.filter(piece__in=self.piece_ids(), stage__in=self.counted_stages)

    def releases(self) -> QuerySet[Release]:
        """With waivers, withdrawn or not, up to the last stage that is accepted."""
        order = list(self.judge.stages)
        last = max((index for index, stage in enumerate(order) if stage in self.stages), default=-1)
        return Release.objects.filter(piece__in=self.piece_ids(), stage__in=order[: last + 1])

    @property
    def title(self) -> str:
        return " · ".join(filter(None, (str(self.section or _("Whole structure")), ", ".join(self.marks))))
