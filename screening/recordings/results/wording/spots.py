"""The four chest sites as a person finds them."""

from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from processing.vocabulary import AgeGroup
from screening.recordings.choices import Site


@dataclass(frozen=True)
class Spot:
    number: int
    site: Site
    name: Promise
    place: Promise
    x: int
    y: int
    """Where it is on the chest drawing."""
    baby_place: Promise | None = None
    child_place: Promise | None = None

    @property
    def places(self) -> dict[str, Promise]:
        """By the figure that is drawn."""
        return {
            "adult": self.place,
            "child": self.child_place or self.place,
            "baby": self.baby_place or self.place,
        }

    @property
    def title(self) -> Promise:
        return format_lazy("{}. {} ({})", self.number, self.name, self.site.label)


# Lower left comes first: the heart lies closest to the skin there, so a first try works best.
SPOTS = (
    Spot(
        1,
        Site.TRICUSPID,
        _("Lower left"),
        _("Just left of the breastbone, near its lower end."),
        179,
        172,
    ),
    Spot(
        2,
        Site.MITRAL,
        _("Far left"),
        _("Just below the left nipple, or under the left breast."),
        214,
        194,
        baby_place=_("Just below the left nipple."),
        child_place=_("Just below the left nipple."),
    ),
    Spot(
        3,
        Site.PULMONARY,
        _("Upper left"),
        _("Just left of the breastbone, three fingers below the collarbone."),
        181,
        116,
        baby_place=_("Just left of the breastbone, one finger below the collarbone."),
        child_place=_("Just left of the breastbone, two fingers below the collarbone."),
    ),
    Spot(
        4,
        Site.AORTIC,
        _("Upper right"),
        _("Just right of the breastbone, three fingers below the collarbone."),
        139,
        116,
        baby_place=_("Just right of the breastbone, one finger below the collarbone."),
        child_place=_("Just right of the breastbone, two fingers below the collarbone."),
    ),
)
FIGURES: dict[str, str] = {
    AgeGroup.NEONATE: "baby",
    AgeGroup.INFANT: "baby",
    AgeGroup.CHILD: "child",
}
"""Who is drawn for an age group. Anyone else is an adult."""
SPOT_AT: dict[str, Spot] = {spot.site.value: spot for spot in SPOTS}
