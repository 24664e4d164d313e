"""Feed a new device's labels through review in batches, and score its held-back people."""

import numpy as np

from benchmarks.curation.loop import Loop, retrain, rightness
from processing.curation.starter import TEST_FOLD
from processing.metrics.bootstrap import resample_people
from processing.plots import style
from screening.recordings.analysis.model_versions import model_of
from screening.recordings.models import ModelVersion


def run(site, options):
    loop = Loop(options.corpus, options.source)
    people = sorted({entry.person for entry in loop.entries if entry.fold != TEST_FOLD})
    batches = np.array_split(np.random.default_rng(0).permutation(people), options.batches)
    # The test people come with the first batch, so that every candidate can be judged.
    batches[0] = [*batches[0], *(x.person for x in loop.entries if x.fold == TEST_FOLD)]
    points = [(0, "first model", _figures(loop.first, loop))]
    _show(points[0], "")
    for seed, batch in enumerate(batches, start=1):
        entries = [entry for entry in loop.entries if entry.person in set(batch)]
        loop.review(loop.upload(entries), [entry.label for entry in entries])
        result = retrain(seed).result
        figures = _figures(ModelVersion.objects.get(pk=result["version_id"]), loop)
        points.append((result["training_recordings"], result["decision"], figures))
        _show(points[-1], result["reason"])
    options.plot.write_bytes(_plot(points, options.source))


def _figures(version, loop):
    return {
        name: resample_people(lambda chosen, right=right: right[chosen].mean(), rows.people)
        for name, (rows, right) in rightness(model_of(version), loop.held_back).items()
    }


def _show(point, reason):
    labels, decision, figures = point
    measured = "; ".join(f"{name} {figure}" for name, figure in figures.items())
    print(f"{labels} labels trained on: {measured}; {decision}. {reason}", flush=True)


def _plot(points, source):
    figure, (axes,) = style.new_figure(f"Each candidate on held-back people of {source}")
    counts = [count for count, _, _ in points]
    for index, name in enumerate(points[0][2]):
        found = [figures[name] for _, _, figures in points]
        look = style.line_style(index)
        axes.plot(counts, [each.value for each in found], marker="o", label=name, **look)
        lows, highs = [each.low for each in found], [each.high for each in found]
        axes.fill_between(counts, lows, highs, color=look["color"], alpha=0.12, linewidth=0)
    words = {"kept": "not promoted"}
    axes.set_xticks(counts, [f"{count}\n{words.get(said, said)}" for count, said, _ in points])
    axes.set(xlabel="Reviewed recordings trained on", ylabel="Share, with 95% interval")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return style.png(figure)
