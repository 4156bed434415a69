"""The scheduled jobs and the outlets that the settings ask for."""

from collections.abc import Awaitable, Callable
from datetime import timedelta
from functools import partial

from dashboards.reports.folder import ReportFolder
from db.alarms import alarms_after
from db.backup import back_up_in_turn
from db.store import Store
from pitchline.settings import Settings
from spc.service.export.folder import ExportFolder
from spc.service.gauges.due import warn_of_due
from spc.service.notify.mail import Mailer, MailServer, summaries_to_mail
from spc.service.notify.outlet import Item, Outlet
from spc.service.replay import release_stored
from spc.service.schedule.jobs import Job, after_each_shift, daily, every
from spc.service.schedule.summary import summarise
from spc.service.schedule.watch import Watch

_WATCH_INTERVAL = timedelta(seconds=10)
_GAUGE_INTERVAL = timedelta(minutes=5)


def jobs(settings: Settings, store: Store) -> list[Job]:
    shifts = settings.shifts
    watch = Watch(store, shifts, timedelta(minutes=settings.silence_minutes))
    return [
        every("silent stations", _WATCH_INTERVAL, watch.stations),
        every("overdue checks", _WATCH_INTERVAL, watch.checks),
        every("quarantine", _WATCH_INTERVAL, lambda _: release_stored(store)),
        every("gauges due", _GAUGE_INTERVAL, partial(warn_of_due, store, settings.zone)),
        after_each_shift("shift summary", shifts, partial(summarise, store)),
        after_each_shift("shift reports", shifts, _reports(settings, store).write_shift),
        *_backups(settings, store),
        *_export(settings, store),
    ]


def outlets(
    settings: Settings, store: Store, publish: Callable[[Item], Awaitable[None]]
) -> list[Outlet]:
    """Each has its watermark, and is ready to `run`."""
    found = [Outlet("mqtt", store, alarms_after, publish, patience=5, longest_pause=2)]
    if settings.webhook:
        from spc.service.notify.webhook import Webhook  # httpx takes 5 MB

        found.append(Outlet("webhook", store, alarms_after, Webhook(settings.webhook).send))
    if settings.smtp or settings.mail_from or settings.mail_to:
        server = MailServer.parse(settings.smtp, settings.mail_from, settings.mail_to)
        mailer = Mailer(
            server, settings.zone, store.identity(), _reports(settings, store).attachment
        )
        found.append(Outlet("mail", store, alarms_after, mailer.alarm))
        found.append(Outlet("summary mail", store, summaries_to_mail, mailer.summary))
    for outlet in found:
        outlet.begin()
    return found


def _backups(settings: Settings, store: Store) -> list[Job]:
    if settings.backup_at is None:
        return []
    work = partial(back_up_in_turn, store, settings.backup_folder, settings.backup_keep)
    return [daily("backup", settings.backup_at, settings.zone, work)]


def _export(settings: Settings, store: Store) -> list[Job]:
    if not settings.export_folder:
        return []
    folder = ExportFolder(store, settings.zone, settings.export_folder, settings.export_format)
    return [every("export", timedelta(minutes=settings.export_minutes), folder.drop)]


def _reports(settings: Settings, store: Store) -> ReportFolder:
    folder = settings.reports or settings.data / "reports"
    return ReportFolder(store, settings.letterhead, folder, settings.shift_reports)
