"""How far to trust an answer, from the measured figures of a device that the model never heard."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from processing.metrics.bootstrap import Figure
from processing.metrics.published_metrics import starter_figures

# Nobody's own device is in the training data, so the figures of the known one would flatter.
UNSEEN_PHONE, UNSEEN_STETHOSCOPE = "pascal-a", "pascal-b"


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
    is_phone: bool
    sensitivity: Figure
    specificity: Figure
    is_starter: bool = True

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
        counts = {"murmurs": self.sensitivity.count, "normals": self.specificity.count}
        if self.is_phone:
            text = _(
                "Measured on %(murmurs)d phone recordings with a murmur and %(normals)d without, "
                "by a model that had never heard a heart through a phone. That is a small test, "
                "so the figures are rough, and it may miss more."
            )
        else:
            text = _(
                "Measured on %(murmurs)d recordings of children with a murmur and %(normals)d "
                "without, from a stethoscope that the model had never heard."
            )
        later = _("This answer came from a newer version of that model.")
        return text % counts if self.is_starter else f"{text % counts} {later}"


def trust_in(*, is_phone: bool = True, is_starter: bool = True) -> Trust:
    figures = starter_figures()
    source = UNSEEN_PHONE if is_phone else UNSEEN_STETHOSCOPE
    return Trust(
        is_phone, figures[f"{source}.sensitivity"], figures[f"{source}.specificity"], is_starter
    )
