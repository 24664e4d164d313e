from screening.celery import Queue, app, schedule
from screening.programmes.rosters.stages import refresh_waiting
from screening.programmes.teams.programmes import finish_erasing

EVERY_S = 60


@app.task
def tidy_rosters() -> None:
    refresh_waiting()
    finish_erasing()


schedule(tidy_rosters, EVERY_S, expires=EVERY_S, queue=Queue.IMPORTS.value)
