from screening.accounts.mail.outbox import SHORTEST_PAUSE, send_waiting
from screening.celery import Queue, app, schedule

EVERY_S = SHORTEST_PAUSE.total_seconds() / 2


@app.task
def send_waiting_mail() -> None:
    send_waiting()


schedule(send_waiting_mail, EVERY_S, expires=EVERY_S * 2, queue=Queue.IMPORTS.value)
