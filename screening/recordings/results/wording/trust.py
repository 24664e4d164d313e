"""How far to trust an answer, from what was measured on people of its age."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from processing.metrics.bootstrap import Figure
from processing.metrics.published_metrics import starter_figures
from processing.vocabulary import AgeGroup

# The first two are keys of the published figures.
CHILDREN, ADULTS, SOURCE = "circor", "adults", "source"


def tenths(share: float) -> int:
    """Never 0 or 10: no test is large enough to promise "never" or "always"."""
    return min(max(int(share * 10 + 0.5), 1), 9)


def in_ten(share: float) -> str:
    if share >= 0.95:
        return _("more than 9 in 10")
    if share < 0.05:
        return _("fewer than 1 in 10")
    return _("about %d in 10") % tenths(share)


@dataclass(frozen=True)
class Trust:
    """The figures are a stethoscope's, unless they are the source's own."""

    is_phone: bool
    """The recording may be from a phone, for which the figures do not speak."""
    sensitivity: Figure
    specificity: Figure
    is_starter: bool = True
    measured_on: str = CHILDREN
    """`CHILDREN`, `ADULTS` or `SOURCE`."""

    @property
    def title(self) -> str:
        return {
            CHILDREN: _("In children, with a digital stethoscope"),
            ADULTS: _("In adults, with a digital stethoscope"),
            SOURCE: _("On this site, with this kind of recording"),
        }[self.measured_on]

    @property
    def caveat(self) -> str:
        if not self.is_phone:
            return ""
        return _(
            "We do not know yet how many murmurs Lubdub hears through a phone. It may be far "
            "fewer than through a stethoscope."
        )

    @property
    def found(self) -> str:
        return in_ten(self.sensitivity.value)

    @property
    def missed(self) -> str:
        return in_ten(1 - self.sensitivity.value)

    @property
    def false_alarms(self) -> str:
        return in_ten(1 - self.specificity.value)

    @property
    def found_dots(self) -> list[bool]:
        return [dot < tenths(self.sensitivity.value) for dot in range(10)]

    @property
    def false_alarm_dots(self) -> list[bool]:
        return [dot < tenths(1 - self.specificity.value) for dot in range(10)]

    @property
    def basis(self) -> str:
        counts = {"with": self.sensitivity.count, "without": self.specificity.count}
        if self.measured_on == SOURCE:
            text = _(
                "Measured on %(with)d recordings with a problem and %(without)d without, from "
                "people that the model had not learned from."
            )
            return text % counts
        if self.measured_on == ADULTS:
            text = _(
                "Measured on %(with)d recordings of adults with valve disease and %(without)d of "
                "a few adults without, so the figures are rough."
            )
        else:
            text = _(
                "Measured on %(with)d recordings of children with a murmur and %(without)d "
                "without, from the kind of stethoscope that Lubdub learned from."
            )
        sentences = [
            text % counts,
            _("They were also used in developing Lubdub, so it may do worse on others."),
            "" if self.is_starter else _("This answer came from a newer version of the model."),
        ]
        return " ".join(filter(None, sentences))

    def as_dict(self) -> dict[str, str]:
        """A client that shows only `found` must not take a stethoscope's figure for a phone's."""
        figures = {"found": self.found, "false_alarms": self.false_alarms}
        if self.is_phone:
            return dict.fromkeys(figures, _("not known yet")) | {"basis": self.caveat}
        return figures | {"basis": f"{self.title}. {self.basis}"}


def trust_in(*, is_phone: bool = True, is_starter: bool = True, age_group: str = "") -> Trust:
    """With no age, the figures are the adults'."""
    measured_on = ADULTS if age_group in ("", AgeGroup.ADULT) else CHILDREN
    figures = [
        starter_figures()[f"{measured_on}.{name}"] for name in ("sensitivity", "specificity")
    ]
    return Trust(is_phone, figures[0], figures[1], is_starter, measured_on)
