"""The one interface that every method offers."""

from collections.abc import Callable
from dataclasses import dataclass

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.results import HeartSound


class MethodError(ValueError):
    """A method, variant or classifier was asked for that does not exist."""


@dataclass(frozen=True)
class ForestSettings:
    trees: int = 100
    leaf_rows: int = 1
    balanced: bool = False


@dataclass(frozen=True)
class Method:
    """A front end, a feature set and its classifiers.

    Each module of this package that defines `VARIANTS`, a tuple of these with the published one
    first, is a method. Such a module imports SciPy, scikit-learn and librosa only inside its
    functions, so that a web process can list the methods cheaply.
    """

    name: str
    summary: str
    rate_hz: int
    feature_names: tuple[str, ...]
    extract: Callable[[Sound], Floats]
    """The features, then the notes, of a sound at `rate_hz`. NaN where one cannot be measured."""
    classifiers: tuple[str, ...]
    """Those that run unless others are chosen, best first."""
    more_classifiers: tuple[str, ...] = ()
    variant: str = "published"
    published: str = ""
    paper_task: str = "abnormal"
    paper_test_share: float | None = None
    """The share that the paper held out, or None where it used ten folds."""
    forest: ForestSettings = ForestSettings()
    studies_forest: bool = False
    """Whether to report out-of-bag error, feature rankings and outliers."""
    note_names: tuple[str, ...] = ()
    """Measurements that are reported but never shown to a classifier."""
    find_sounds: Callable[[Sound], list[HeartSound]] | None = None
    pictures: Callable[[Sound], dict[str, bytes]] | None = None
    """PNG files by name, of a sound at `rate_hz`."""
    version: Callable[[], str] = str
    """Joins the cache's key, for changes that might not show in the features of a test sound."""
    fixed_part: str = ""
    """What in the front end was trained before release, on `trained_people()`."""
    trained_people: Callable[[], frozenset[str]] = frozenset

    @property
    def all_classifiers(self) -> tuple[str, ...]:
        """Every method can be tried with the plain forest, whether or not its paper did."""
        return tuple(dict.fromkeys((*self.classifiers, *self.more_classifiers, "random-forest")))
