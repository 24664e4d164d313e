import io
import json
import wave

import numpy as np
import pytest
import soundfile

from processing.audio import AudioError
from processing.datasets import DatasetError, StateSpan, read_dataset
from processing.datasets.export import csv_text
from processing.datasets.formats import wfdb
from processing.results import HeartSound
from tests.processing.audio.mutations import EXTREMES, mutate

NAMES = ("hearts/rec 1.wav", "hearts/rec2.wav")
REGIONS = [
    {"start": 0.5, "end": 0.6, "channel": 0, "labels": ["S1"]},
    {"start": 0, "end": 2, "channel": 0, "labels": ["Normal"]},
    {"start": 2, "end": 4, "channel": 0, "labels": ["Systolic murmur"]},
]


def labels(dataset):
    return [entry.label for entry in dataset.entries]


@pytest.mark.parametrize(
    "address",
    [
        "/data/upload/1/3fa85f64-rec_1.wav",
        "/data/local-files/?d=hearts/rec%201.wav",
        "http://localhost:8080/data/local-files/?d=home/me/hearts/rec%201.wav",
        "/storage-data/uploaded/?filepath=upload/1/3fa85f64-rec_1.wav",
        "s3://bucket/clips/rec 1.wav",
        "https://example.org/rec%201.wav?signature=a.b",
    ],
)
def test_label_studios_addresses_lead_to_the_file(clinic, address):
    table = csv_text(["annotation_id", "annotator", "audio", "heard"], [[1, 1, address, "Murmur"]])
    dataset = read_dataset(clinic(*NAMES, files={"export.csv": table}))
    assert [(entry.name, entry.label) for entry in dataset.entries] == [(NAMES[0], "murmur")]


def exports():
    common = {"annotation_id": 1, "annotator": 1, "id": 1, "mrn": 7}
    flat = [
        common | {"url": NAMES[0], "label": REGIONS, "topic": ""},
        common | {"url": NAMES[1], "label": "", "topic": "Normal"},
    ]
    cells = [[v if isinstance(v, str) else json.dumps(v) for v in row.values()] for row in flat]
    drawn = {"result": [{"from_name": "label", "value": region} for region in REGIONS]}
    chosen = {"result": [{"from_name": "topic", "value": {"choices": ["Normal"]}}]}
    cancelled = drawn | {"was_cancelled": True}
    tasks = [
        {"id": 1, "data": {"url": NAMES[0], "mrn": 7}, "annotations": [drawn]},
        {"data": {"url": NAMES[1], "mrn": 7}, "annotations": [cancelled, chosen, chosen]}
        | {"predictions": [drawn]},
    ]
    return {
        "export.csv": csv_text(list(flat[0]), cells),
        "min.json": json.dumps(flat),
        "full.json": json.dumps(tasks),
    }


@pytest.mark.parametrize("name", exports())
def test_each_export_of_label_studio_gives_labels_people_and_states(clinic, name):
    dataset = read_dataset(clinic(*NAMES, files={name: exports()[name]}))
    assert (dataset.layout, dataset.skipped, dataset.warnings) == ("label-studio", [], [])
    assert [(e.label, e.murmur_timing, e.person, e.states) for e in dataset.entries] == [
        ("murmur", "systolic", "clinic-7", (StateSpan(0.5, 0.6, 1),)),
        ("normal", "", "clinic-7", ()),
    ]


def test_annotators_who_disagree_give_no_label(clinic):
    table = "annotation_id,annotator,audio,id,label\n1,1,a.wav,1,Murmur\n2,2,a.wav,1,Normal"
    dataset = read_dataset(clinic("a.wav", files={"export.csv": table}))
    assert not dataset.entries
    assert "both murmur and normal" in dataset.skipped[0].reason


@pytest.mark.parametrize("name", exports())
def test_a_damaged_export_gives_a_result_or_a_clear_error(clinic, name):
    whole, outcomes = exports()[name].encode(), set()
    for seed in range(60):
        folder = clinic(*NAMES, files={name: mutate(whole, seed, (*EXTREMES, b"[", b"null"))})
        try:
            outcomes.add(len(read_dataset(folder).entries))
        except DatasetError:
            outcomes.add(0)
    assert 0 in outcomes


@pytest.mark.parametrize("name", ["a.txt", "a.wav.txt", "A_labels.txt"])
def test_an_audacity_track_becomes_the_segmentation(clinic, name):
    track = "0,5\t0,6\tS1\r\n\\\t20.0\t150.0\r\n0.8\t0.8\ts2\r\n1\t2\tcough\r\n"
    files = {name: track.encode("utf-16"), "t.csv": "file,label,person\na,normal,1"}
    dataset = read_dataset(clinic("a.wav", files=files))
    (entry,) = dataset.entries
    assert (entry.states, entry.sounds) == (
        (StateSpan(0.5, 0.6, 1),),
        (HeartSound("S2", 0.8, 0.8),),
    )
    assert (entry.label, dataset.warnings) == ("normal", [])


@pytest.mark.parametrize("line", ["0.5,0.6,S1", "0,5;0,6;S1", '"0.5"\t"0.6"\t"S1"'])
def test_an_audacity_track_survives_a_spreadsheet(clinic, line):
    (entry,) = read_dataset(clinic("normal/a.wav", files={"normal/a.txt": line})).entries
    assert entry.states == (StateSpan(0.5, 0.6, 1),)


def test_an_audacity_track_can_give_the_label_and_a_note_cannot(clinic):
    files = {"a.txt": "0.5\t0.6\tS1\n0.6\t0.8\tmurmur", "b.txt": "2 murmurs"}
    dataset = read_dataset(clinic("a.wav", "b.wav", files=files))
    assert (labels(dataset), [skip.file for skip in dataset.skipped]) == (["murmur"], ["b.wav"])


SOUND = np.array([0, 1, -1, 100, -100, 127, -127, 5])
FRAMES = np.column_stack([np.full(8, 9), SOUND]).ravel()


def packed_212(values):
    first, second = values[0::2] & 0xFFF, values[1::2] & 0xFFF
    return np.column_stack([first & 255, first >> 8 | (second >> 8) << 4, second & 255]).astype(
        "u1"
    )


def flac(values):
    soundfile.write(
        buffer := io.BytesIO(), values.reshape(-1, 2).astype("i2"), 96000, format="FLAC"
    )
    return buffer.getvalue()


STORED = {
    "16": (FRAMES.astype("<i2").tobytes(), 1),
    "16+24": (bytes(24) + FRAMES.astype("<i2").tobytes(), 1),
    "61": (FRAMES.astype(">i2").tobytes(), 1),
    "160": ((FRAMES + 32768).astype("<u2").tobytes(), 1),
    "80": ((FRAMES + 128).astype("u1").tobytes(), 256),
    "212": (packed_212(FRAMES).tobytes(), 16),
    "24": (FRAMES.astype("<i4").view("u1").reshape(-1, 4)[:, :3].tobytes(), 256),
    "32": (FRAMES.astype("<i4").tobytes(), 1),
    "516": (flac(FRAMES), 1),
}


def header(code="16", file="r.dat", second="PCG"):
    signal = f"{file} {code} 200(0)/mV 16 0 0 0 0"
    return f"# A comment\nr 2 4000/1000 8\n{signal} ECG\n{signal} {second}\n"


@pytest.mark.parametrize("code", STORED)
def test_a_wfdb_record_gives_its_heart_sound_sample_for_sample(clinic, code):
    data, scale = STORED[code]
    folder = clinic(files={"r.hea": header(code), "r.dat": data, "t.csv": "file,label\nr.dat,S3"})
    with wfdb.as_audio(read_dataset(folder)) as dataset:
        (entry,) = dataset.entries
        with wave.open(str(entry.path)) as file:
            samples = np.frombuffer(file.readframes(99), f"i{file.getsampwidth()}")
            assert (file.getframerate(), samples.tolist()) == (4000, (SOUND * scale).tolist())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (header(second="ECG II"), "described as a heart sound"),
        (header("310"), "format 310"),
        (header(file="../r.dat"), "not beside the header"),
        (header().replace("4000", "360"), "sample rate"),
        ("r/2 2 4000 8\nr_1 4\nr_2 4", "several segments"),
        ("r", "damaged"),
    ],
)
def test_a_wfdb_record_that_cannot_be_used_is_skipped_with_its_cause(clinic, text, cause):
    files = dict.fromkeys(("normal/r.dat", "r.dat"), STORED["16"][0]) | {"normal/r.hea": text}
    with wfdb.as_audio(read_dataset(clinic(files=files))) as dataset:
        assert not dataset.entries
        assert cause in dataset.skipped[0].reason


@pytest.mark.parametrize("code", ["16", "212", "516"])
def test_a_damaged_wfdb_record_gives_sound_or_a_clear_error(clinic, code):
    files, outcomes = {"r.hea": header(code).encode(), "r.dat": STORED[code][0]}, set()
    for seed in range(150):
        name = list(files)[seed % 2]
        folder = clinic(files=files | {name: mutate(files[name], seed, EXTREMES)})
        try:
            outcomes.add(wfdb.wav_bytes(folder / "r.hea")[:4])
        except (DatasetError, AudioError):
            outcomes.add(None)
    assert outcomes == {b"RIFF", None}


@pytest.mark.parametrize("kind", ["json", "local", "upload"])
def test_reported_exports_of_label_studio_import(shared, kind):
    dataset = read_dataset(shared / "faults" / f"set-label-studio-{kind}")
    assert (labels(dataset), dataset.skipped) == (["murmur", "normal"], [])
