import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

from processing.comparison import ComparisonError, Plan, Protocol, Task, extraction, report
from processing.comparison.cautions import cautions
from processing.comparison.extraction import FeatureTable, extract_tables, method_key
from processing.comparison.protocols import split
from processing.comparison.run import compare, compare_features
from processing.comparison.selection import labelled_for, select
from processing.datasets.entry import Entry
from processing.methods import get_method

QUICK = Plan("short-time-psd", classifiers=("naive-bayes",))
METHOD = get_method("short-time-psd")


def accuracy_on(features, people, labels, plan, tmp_path):
    entries = [
        Entry(
            tmp_path / str(row), str(row), "", str(person), ("normal", "murmur")[label], person % 5
        )
        for row, (person, label) in enumerate(zip(people, labels, strict=True))
    ]
    names = [entry.name for entry in entries]
    table = FeatureTable(features, features[:, :2], np.zeros(len(names)), names, {})
    chosen = select(entries, None, plan, plan.resolve()[0])
    return compare_features(chosen, table, plan).scores[0].figures["accuracy"].value


@pytest.mark.parametrize("protocol", Protocol)
def test_an_audible_difference_is_found_under_every_protocol(hums, protocol):
    run = compare(hums, replace(QUICK, protocol=protocol))
    assert run.scores[0].confusion == [[24, 0], [0, 24]]
    assert (run.recordings, run.people) == (48, 24)
    assert any("also trained on" in text for text in run.warnings) == (protocol == "paper")


def test_shuffled_labels_score_at_chance_even_with_feature_selection(tmp_path):
    random = np.random.default_rng(0)
    labels = np.arange(200) % 2
    features = random.normal(size=(200, 20)) + labels[:, None]
    plan = Plan("wavelet-stats", classifiers=("forest-top-gini",))
    assert accuracy_on(features, range(200), labels, plan, tmp_path) > 0.9
    shuffled = accuracy_on(features, range(200), random.permutation(labels), plan, tmp_path)
    assert shuffled == pytest.approx(0.5, abs=0.1)


def test_recognising_people_pays_under_paper_and_not_under_people(tmp_path):
    people = np.repeat(np.arange(80), 5)
    features = np.random.default_rng(0).normal(size=(80, 20))[people]
    plan = Plan("short-time-psd", classifiers=("c4.5",))
    by_recording = replace(plan, protocol=Protocol.PAPER)
    assert accuracy_on(features, people, people % 2, by_recording, tmp_path) > 0.95
    assert accuracy_on(features, people, people % 2, plan, tmp_path) < 0.65


@pytest.mark.parametrize("protocol", [Protocol.PEOPLE, Protocol.SOURCES])
@pytest.mark.parametrize("fixed", [False, True])
def test_nobody_is_on_both_sides_even_if_recorded_on_two_devices_or_in_two_folds(
    hums, protocol, fixed
):
    entries = [*hums, replace(hums[0], source="stethoscope", fold=3)]
    test = np.arange(len(entries)) % 8 == 0 if fixed else None
    splits = split(entries, replace(QUICK, protocol=protocol), test, None)
    for train, tested in splits.folds:
        assert not {entries[n].person for n in train} & {entries[n].person for n in tested}
    assert sorted(splits.tested) == list(range(0, len(entries), 8 if fixed else 1))


def test_folds_are_drawn_afresh_when_a_set_has_only_one(hums):
    assert compare([replace(entry, fold=0) for entry in hums], QUICK).split == "5 folds of people"


def test_a_fixed_test_set_is_all_that_is_scored(hums):
    assert compare(hums, QUICK, test=hums[:6]).scores[0].confusion == [[4, 0], [0, 2]]


def test_the_papers_that_held_out_a_share_still_do(hums):
    assert compare(hums, Plan("dwt-ann", Protocol.PAPER)).recordings == 14


@pytest.mark.parametrize(
    ("task", "classes"),
    [
        (Task.ABNORMAL, ["normal", "abnormal", "abnormal", "abnormal"]),
        (Task.MURMUR, ["normal", "murmur"]),
        (Task.FINDINGS, ["normal", "murmur", "extrasystole", "artifact"]),
        (Task.DIAGNOSES, ["normal", "AS", "CAD"]),
    ],
)
def test_each_task_keeps_only_the_labels_that_it_can_use(hums, task, classes):
    given = {"normal": "Controls", "murmur": "AS", "abnormal": "CAD", "extrasystole": ""}
    given |= {"artifact": "", "unsure": "", "murmur_elsewhere": "", "": ""}
    entries = [replace(hums[0], label=label, diagnosis=found) for label, found in given.items()]
    assert [entry.label for entry in labelled_for(entries, task)] == classes


@pytest.mark.parametrize(
    ("keep", "plan", "message"),
    [
        (lambda e: e.fold == 0, QUICK, "Too few people.*normal 3, abnormal 2"),
        (lambda e: False, QUICK, "Too few people.*normal 0"),
        (lambda e: e.label == "normal", QUICK, "no recording with a heart problem"),
        (lambda e: e.source == "phone", replace(QUICK, protocol="sources"), "from 'phone'"),
        (lambda e: True, replace(QUICK, classifiers=("oak",)), "no classifier 'oak'.*rep-tree"),
    ],
)
def test_a_comparison_that_cannot_work_says_why(hums, keep, plan, message):
    with pytest.raises(ComparisonError, match=message):
        compare(list(filter(keep, hums)), plan)


def test_rare_classes_and_unreadable_files_are_left_out_by_name(hums, tmp_path):
    (tmp_path / "empty.wav").touch()
    odd = [replace(hums[0], path=tmp_path / name, name=name) for name in ("empty.wav", "gone.wav")]
    rare = replace(hums[1], label="extrasystole")
    run = compare([*odd, rare, *hums], replace(QUICK, task=Task.FINDINGS))
    assert run.scores[0].confusion == [[24, 0], [0, 24]]
    for named in ("empty.wav is left out. This file is empty", "gone.wav", "'extrasystole'"):
        assert named in " ".join(run.warnings)


def test_a_front_end_that_was_trained_on_the_people_or_their_device_is_pointed_out(hums):
    method = replace(METHOD, fixed_part="network", trained_people=lambda: frozenset({"p1"}))
    [table] = extract_tables([entry.path for entry in hums], [method])

    def warned(person):
        test = np.array([entry.person == person for entry in hums])
        return " ".join(cautions(method, hums, table, split(hums, QUICK, test, None)))

    assert "network was trained on 1 of the 1 people" in warned("p1")
    assert "others from phone" in warned("p2")
    assert warned("p20") == ""


def test_cached_features_are_reused_until_the_audio_or_the_method_changes(hums, tmp_path):
    decoded, path = [], tmp_path / "a.wav"

    def decoder(*arguments):
        decoded.append(arguments)
        return extraction.decode(*arguments)

    def row(entry):
        path.write_bytes(entry.path.read_bytes())
        return extract_tables([path], [METHOD], cache_dir=tmp_path, decoder=decoder)[
            0
        ].features.tolist()

    assert row(hums[0]) == row(hums[0]) != row(hums[2])
    assert len(decoded) == 2
    changed = replace(METHOD, extract=lambda sound: METHOD.extract(sound) + 1)
    assert len({*map(method_key, [METHOD, changed, replace(METHOD, version=lambda: "2")])}) == 3


def test_two_processes_measure_what_one_does(hums, monkeypatch):
    monkeypatch.setattr(extraction, "WORTH_PROCESSES", 1)
    paths = [entry.path for entry in hums[:6]]
    one, two = (extract_tables(paths, [METHOD], jobs=jobs)[0].features for jobs in (1, 2))
    assert one == pytest.approx(two)


def test_results_are_strict_json_and_a_sources_name_is_no_formula(hums):
    run = compare([replace(e, source="=" + e.source) for e in hums], QUICK)
    line = json.loads(report.json_lines(run))
    assert (line["accuracy"], line["discriminant_power"]) == (1, None)
    rows = list(csv.DictReader(io.StringIO(report.as_csv([run]))))
    assert {row["source"] for row in rows} == {"", "'=phone", "'=stethoscope"}
    assert [row["value"] for row in rows if row["measure"] == "auroc"] == ["1.0"] * 3
