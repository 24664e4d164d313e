from screening.recordings.results.sharing import share_check, share_url


def link_id(world):
    return share_check(heart_check=world.recording.heart_check).pk


def token(world):
    return share_url(share_check(heart_check=world.recording.heart_check)).split("/")[-2]
