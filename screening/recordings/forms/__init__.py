from screening.recordings.forms.questions import AboutForm, DetailsForm, SymptomsForm
from screening.recordings.forms.sharing import ConsentForm, ShareForm
from screening.recordings.forms.uploading import UploadForm

__all__ = ["AboutForm", "ConsentForm", "DetailsForm", "ShareForm", "SymptomsForm", "UploadForm"]
