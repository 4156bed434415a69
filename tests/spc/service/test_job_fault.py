from datetime import UTC, datetime

from db.stations import list_stations, record_status
from spc.service.stations import parse_status


def test_an_ignored_job_is_among_the_stations_faults_until_it_is_mended(store):
    def faults(payload):
        with store.writing() as connection:
            record_status(connection, "s", parse_status(payload), datetime.now(UTC))
            return list_stations(connection)[0]["faults"]

    assert faults(b'{"online": true, "job_fault": "no part\\u0000"}') == ["no part\\x00"]
    assert faults(b'{"online": true, "job_fault": null}') == []
