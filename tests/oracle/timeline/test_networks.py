"""A sound device never fails for what the network does, and a faulty one does not hide behind it."""

import pytest

from eulynx_codecs import sci
from eulynx_codecs.rasta import PduType
from eulynx_reference.deviations import FAULTS
from eulynx_reference.profiles import reference_profile
from eulynx_transport.impairment import (
    DIRECTIONS,
    WIRED_LIMITS,
    ChannelConditions,
    LoseFirst,
    NetworkConditions,
    OutageFrom,
)
from support.playing import DEFAULT, PASSED, applicable, outcome_of

PROCEED = reference_profile(DEFAULT).signal.aspect("proceed-60").vector
TO_DEVICE, FROM_DEVICE = DIRECTIONS[:1], DIRECTIONS[1:]
COMMAND, ASPECT_REPORT, LUMINOSITY_REPORT, START_INITIALISATION = 0x01, 0x03, 0x04, 0x22


def second_channel_lags(lag_s):
    return NetworkConditions((ChannelConditions(), ChannelConditions((0.001 + lag_s, 0.001 + lag_s))))


def is_command(datagram):
    return datagram.message_type == COMMAND and PROCEED in datagram.data


class FollowsReport:
    """Picks what is sent after the report of proceed."""

    reported_s = None

    def __call__(self, datagram):
        if self.reported_s is None and datagram.message_type == ASPECT_REPORT and PROCEED in datagram.data:
            self.reported_s = datagram.time_s
        return self.reported_s is not None and datagram.time_s > self.reported_s


@pytest.mark.parametrize("message_type", [START_INITIALISATION, ASPECT_REPORT, LUMINOSITY_REPORT])
def test_a_telegram_that_only_the_longer_channel_carries_keeps_its_place(message_type):
    lost = []

    def lose_on_the_short_channel(datagram, delays_s):
        if datagram.message_type == message_type and datagram.channel == 0 and not lost:
            lost.append(datagram)
            return ()
        return delays_s

    outcome = outcome_of("LS SD 1.3.1", conditions=second_channel_lags(0.02), decide=lose_on_the_short_channel)
    assert (outcome, len(lost)) == (PASSED, 1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("scenario", ["LS SD 1.3.1", "LS SD 2.1.1"])
def test_jitter_and_loss_within_the_wired_limits_fail_nothing(scenario, seed):
    outcome = outcome_of(scenario, configuration=f"{DEFAULT}-lenient", conditions=WIRED_LIMITS.with_seed(seed))
    assert outcome == PASSED


def test_a_late_frame_of_the_old_connection_is_not_held_against_the_new_one():
    assert outcome_of("PDI SD 1.1.6", conditions=second_channel_lags(0.04)) == PASSED


@pytest.mark.parametrize("directions", [DIRECTIONS, TO_DEVICE])
@pytest.mark.parametrize(("faults", "outcome"), [((), PASSED), (("late-aspect",), (["fail"], "Eu.LS.735", []))])
def test_a_deadline_counts_from_the_copy_of_the_command_that_arrived(faults, outcome, directions):
    outage = OutageFrom(is_command, 1.1, directions=directions)
    assert outcome_of("LS SD 2.1.1", *faults, decide=outage) == outcome
    assert outage.hit


@pytest.mark.parametrize("directions", [DIRECTIONS, TO_DEVICE, FROM_DEVICE])
def test_the_fall_to_stop_in_an_outage_is_not_taken_for_the_reported_change(directions):
    outcome = outcome_of("LS SD 2.1.1", decide=OutageFrom(FollowsReport(), 2, directions=directions))
    assert outcome == (["inconclusive", "pass"], None, ["lost-connection"])


def test_an_outage_does_not_excuse_a_signal_that_keeps_proceed():
    verdicts, primary, _ = outcome_of("LS SD 2.1.1", "ignores-link-loss", decide=OutageFrom(FollowsReport(), 6))
    assert verdicts == ["fail"]
    assert primary in FAULTS["ignores-link-loss"].breaks


@pytest.mark.parametrize("scenario", ["RASTA 4.3/once", "RASTA 4.3/twice"])
def test_we_ask_again_when_our_retransmission_request_is_lost(scenario):
    loss = LoseFirst(PduType.RETR_REQ, "to-device")
    assert outcome_of(scenario, decide=loss) == PASSED
    assert loss.hit


def test_a_lost_retransmission_request_of_the_device_voids_its_lateness():
    outcome = outcome_of("RASTA 4.1", decide=LoseFirst(PduType.RETR_REQ, "from-device"))
    assert outcome == (["inconclusive", "pass"], None, ["voided-fail"])


def test_a_second_command_that_is_lost_does_not_make_the_first_ones_aspect_wrong():
    stop = reference_profile(DEFAULT).signal.most_restrictive.vector
    outage = OutageFrom(lambda sent: sent.message_type == COMMAND and stop in sent.data, 2.3, directions=TO_DEVICE)
    [race] = applicable(DEFAULT, "LS RC 1.1/600")
    assert outcome_of(race, decide=outage)[0] == ["inconclusive", "pass"]


@pytest.mark.parametrize("race", ["LS RC 3.2/0", "LS RC 3.2/600"])
def test_nor_does_a_disconnection_that_is_lost(race):
    [scenario] = applicable(DEFAULT, race)
    assert "fail" not in outcome_of(scenario, decide=LoseFirst(PduType.DISC_REQ, "to-device"))[0]
    assert outcome_of(scenario, "ignores-link-loss", decide=LoseFirst(PduType.DISC_REQ, "to-device"))[0] == ["fail"]


@pytest.mark.parametrize("scenario", ["RASTA 1.1", "RASTA 4.4", "RASTA 4.6"])
@pytest.mark.parametrize("first", [2, 3, 4, 5])
def test_heartbeats_of_ours_that_are_lost_in_every_attempt_fail_no_timer_or_window(scenario, first):
    def lose(datagram, delays_s):
        ours = datagram.direction in TO_DEVICE and datagram.pdu_type == PduType.HB
        return () if ours and datagram.headers.rsn in (first, first + 1) else delays_s

    assert "fail" not in outcome_of(scenario, "cyclic", configuration=f"{DEFAULT}-lenient", decide=lose)[0]


@pytest.mark.parametrize("scenario", ["PDI TR 558", "PDI TR 568", "PDI TR 290"])
def test_a_signal_that_never_got_its_release_may_be_ready(scenario):
    def is_release(datagram):
        return datagram.message_type == sci.CdReleasePdiForMaintenance.MESSAGE_TYPE

    verdicts, _, _ = outcome_of(scenario, decide=OutageFrom(is_release, 0.55, directions=TO_DEVICE))
    assert verdicts == ["inconclusive", "pass"]
