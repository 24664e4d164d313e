import pytest

from screening.core.refusal import Refusal
from screening.recordings.models import Source
from screening.recordings.people import update_check
from screening.recordings.sources.managing import change_source, merge_sources
from screening.recordings.sources.naming import find_source, named_source, public_source
from screening.recordings.uploading.uploads import new_check

pytestmark = pytest.mark.django_db


@pytest.fixture
def upload(make_recording, heart_wav):
    audio = heart_wav(duration_s=3)
    return lambda **fields: make_recording(audio, analysed=False, **fields)


def test_a_source_is_the_imports_the_named_devices_or_the_kind_of_device_and_age(upload):
    at_clinic = new_check(age_group="adult")
    at_clinic.named_source = named_source("Ward 3 Littmann")
    recordings = [
        upload(source="Valve clinic", device="phone"),
        upload(heart_check=at_clinic, device="phone"),
        upload(heart_check=new_check(age_group="adult"), device="phone"),
        upload(heart_check=new_check(age_group="infant"), device="phone"),
        upload(),
    ]
    assert [each.assigned_source.name for each in recordings] == [
        "Valve clinic",
        "Ward 3 Littmann",
        "Phones, adults",
        "Phones, children",
        "Unknown devices, age not given",
    ]


def test_a_public_recording_follows_an_age_that_is_given_later(upload):
    recording = upload(device="phone")
    update_check(heart_check=recording.heart_check, age_group="adult", symptoms=[])
    recording.refresh_from_db()
    assert recording.assigned_source.name == "Phones, adults"


def test_the_public_cannot_name_a_clinics_source(client, heart_wav):
    clinic = named_source("clinic")
    fields = {"source": "clinic", "assigned_source": clinic.pk, "named_source": clinic.pk}
    with heart_wav(duration_s=3).open("rb") as audio:
        assert client.post("/api/v1/recordings/", {"audio": audio, **fields}).status_code == 201
    assert Source.objects.get(recordings__isnull=False).kind == "public"
    with pytest.raises(Refusal, match="Anyone can add"):
        merge_sources(source=public_source("", ""), into=clinic, actor=None)


@pytest.mark.parametrize("name", ["valve_clinic", " VALVE  clinic/", "valveclinic", "Dhaka"])
def test_a_source_is_found_by_any_spelling_of_its_first_or_present_name(name):
    source = named_source("Valve-Clinic")
    change_source(source=source, name="Dhaka", actor=None)
    assert find_source(name) == source


def test_an_unknown_name_gets_the_list_of_names():
    named_source("north"), named_source("south")
    with pytest.raises(Refusal, match=r"“east”.*“north”, “south”"):
        find_source("east")


def test_a_merged_source_hands_over_its_past_and_future_recordings(upload):
    earlier, north = upload(source="south"), named_source("north")
    merge_sources(source=earlier.assigned_source, into=north, actor=None)
    earlier.refresh_from_db()
    assert earlier.assigned_source == upload(source="south").assigned_source == north
    with pytest.raises(Refusal, match="two different"):
        merge_sources(source=north, into=Source.objects.get(name="south"), actor=None)


def test_two_sources_cannot_share_a_name():
    named_source("north")
    with pytest.raises(Refusal, match="Another source"):
        change_source(source=named_source("south"), name="North", actor=None)
