"""A project's choices for its welds and joints."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from inspections.models.connections import ConnectionTerms
from inspections.models.projects import Project
from inspections.services import access
from inspections.services.connections import Bench, settle_again
from inspections.services.ledger import changing
from inspections.services.validation import fill, save_by, spell_field
from tolerances.engine.welds.reading import WELD_FACTS
from tolerances.errors import Refused

LONGEST_SHIFT_HOURS = 24


def set_connection_terms(*, user: User | None, project: Project, **typed: str) -> ConnectionTerms:
    """Welds that passed or were undecided are judged again; rejections stay."""
    access.require(user, project, access.MANAGERS)
    with changing(project, terms=True):
        bench = Bench(project)

        def spell(name: str, text: str) -> str | int:
            if name != "shift_hours":
                return spell_field(
                    ConnectionTerms, name, bench.welds.read_fact(name, text) if text and name in WELD_FACTS else text
                )
            if text not in map(str, range(1, LONGEST_SHIFT_HOURS + 1)):
                raise Refused(_("A shift lasts from 1 to {most} hours.").format(most=LONGEST_SHIFT_HOURS), column=name)
            return int(text)

        terms = bench.registers.terms
        fill(terms, typed, spell)
        if (terms.quality_level or terms.execution_class) and not bench.welds.schemes[terms.rulebook].derive:
            raise Refused(_("A quality level or an execution class needs the rulebook ISO 5817."), column="rulebook")
        save_by(terms, user)
        settle_again(project)
    return terms
