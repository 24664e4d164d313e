import pytest

from processing.datasets import DatasetError, read_dataset


def test_class_folders_give_labels_and_the_folders_inside_them_people(clinic):
    folder = clinic(
        *("Normal/1.wav", "Murmurs/1.WAV", "Normal/ann/a.m4a", "Murmurs/ann/b.wav", "odd/2.wav"),
        *("Normal/._1.wav", "__MACOSX/Normal/1.wav", "Normal/Thumbs.db"),
        files={"README.txt": "Classes: murmur, normal\nRecorded in spring"},
    )
    dataset = read_dataset(folder)
    assert dataset.layout == "folders"
    assert {(entry.name, entry.label, entry.person) for entry in dataset.entries} == {
        ("Normal/1.wav", "normal", "clinic-Normal/1"),
        ("Murmurs/1.WAV", "murmur", "clinic-Murmurs/1"),
        ("Normal/ann/a.m4a", "normal", "clinic-ann"),
        ("Murmurs/ann/b.wav", "murmur", "clinic-ann"),
    }
    assert [skip.file for skip in dataset.skipped] == ["odd/2.wav"]
    alone = read_dataset(folder / "Normal").entries
    assert {entry.person for entry in alone} == {"clinic-Normal/1", "clinic-ann"}


def test_a_table_outranks_the_name_of_a_folder(clinic):
    folder = clinic("normal/a.wav", "normal/b.wav", files={"t.csv": "file,label\na,murmur\nb,eh"})
    assert [(e.name, e.label) for e in read_dataset(folder).entries] == [("normal/a.wav", "murmur")]


def test_one_folder_under_a_manifest_gives_only_its_own_rows(clinic):
    manifest = "file,source,subject,label,fold\nx/a.wav,x,Ann,normal,3\ny/a.wav,y,Bo,murmur,1"
    dataset = read_dataset(clinic("x/a.wav", "y/a.wav", files={"manifest.csv": manifest}) / "x")
    assert [(e.name, e.person, e.fold) for e in dataset.entries] == [("a.wav", "Ann", 3)]
    assert dataset.skipped == []


def test_links_that_loop_or_lead_nowhere_stop_nothing(clinic):
    folder = clinic("normal/a.wav")
    (folder / "normal" / "up").symlink_to(folder)
    (folder / "normal" / "self").symlink_to("self")
    (folder / "normal" / "gone.wav").symlink_to("nowhere")
    assert [entry.name for entry in read_dataset(folder).entries] == ["normal/a.wav"]


@pytest.mark.parametrize(
    ("name", "cause"), [("gone", "does not exist"), ("a.zip", "Unpack it"), (".", "No audio")]
)
def test_a_path_that_is_no_data_set_says_why(clinic, name, cause):
    with pytest.raises(DatasetError, match=cause):
        read_dataset(clinic(files={"a.zip": ""}) / name)
