from eulynx_model.events import OpcUa, Telegram
from eulynx_reports.views.evidence import Evidence
from eulynx_reports.views.html.chart import Chart
from support.records import record


def lines(good, events):
    (trial,) = Evidence(good[0], [good[1][0].model_copy(update={"events": tuple(events)})]).attempts
    return [(line.way, line.words) for section in Chart(trial).sections for line in section.lines]


def test_an_answer_never_stands_before_a_command_whose_sending_took_long(good):
    events = list(good[1][0].events)
    before = lines(good, events)
    command = next(event for event in events if isinstance(event, Telegram) and event.direction == "sent")
    events[command.index] = command.model_copy(update={"t": command.earliest + 0.1, "u": 0.1})
    assert lines(good, events) == before
    assert before.index(("id", "Cd_PDI_Version_Check(version 5)")) < len(before) - 1


def test_of_opc_ua_it_shows_calls_changes_and_trouble(good):
    attempt = good[1][0]
    exchanges = (
        {"operation": "subscribe"},
        {"operation": "notification", "value": "Idle"},
        {"operation": "call", "name": "StartPreload"},
        {"operation": "notification", "value": "Busy"},
        {"operation": "read", "value": "Busy"},
        {"operation": "read", "status": "BadTimeout"},
    )
    added = [
        OpcUa(index=n, t=attempt.end, **{"name": "State"} | each)
        for n, each in enumerate(exchanges, len(attempt.events))
    ]
    assert lines(good, [*attempt.events, *added])[len(lines(good, attempt.events)) :] == [
        ("md", "SMI call StartPreload"),
        ("dm", "SMI notification State = Busy"),
        ("dm", "SMI read State (BadTimeout)"),
    ]


def test_a_report_is_drawn_under_the_step_that_judges_it_and_the_order_stays(good):
    sections = Chart(Evidence(*good).attempts[1]).sections
    judging = next(section for section in sections if "it reports" in section.logged_step.title)
    assert [line.words for line in judging.lines] == ["Msg_Indicated_Signal_Aspect('proceed-60')"]
    times = [float(line.time) for section in sections for line in section.lines]
    assert times == sorted(times)


def test_a_valid_report_of_the_wrong_aspect_has_the_wrong_bytes_marked():
    chart = Chart(Evidence(*record(["LS SD 2.1.1"], ["report-without-speed"])).attempts[0])
    opened = [line.opens for section in chart.sections for line in section.lines if line.opens]
    marked = [(span.name, span.raw, due) for message in opened for span in message.spans if (due := message.due(span))]
    assert marked == [("speed", b"\xff", b"\x06")]
