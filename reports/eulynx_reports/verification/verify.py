"""Checks that a bundle is what was sealed, and that all in it follows from its trace.

The seal shows that no file has changed, and the signature who sealed it. Then the views are made again and the
attempts judged again. A bundle of this very code must come out the same byte for byte. Another release words things
differently, so of its bundles only the verdicts are compared.
"""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from eulynx_codecs.captures import CaptureError
from eulynx_codecs.md4 import StartWords
from eulynx_model.checks import Judgement
from eulynx_model.collector import collecting_seldom
from eulynx_model.errors import UsageError
from eulynx_model.profile.rasta import WITHHELD
from eulynx_model.record import Attempt, Manifest
from eulynx_model.text import counted, some
from eulynx_model.verdicts import Verdicts
from eulynx_oracle.roll_up import conclude, judgement_of
from eulynx_reports.bundle import REPORT, VERDICTS, views
from eulynx_reports.record.folder import ENCLOSED, FEATURES, MANIFEST, SELFTEST, TRAFFIC, journals
from eulynx_reports.record.intake import MAX_FILE_BYTES, DamageError, Intake
from eulynx_reports.record.outlines import Outliner, whole
from eulynx_reports.record.seal import EARLIER_SEALS, SIGNATURE, SIGNER, SUMS, digest_of, digest_of_pieces, parse_sums
from eulynx_reports.verification import rejudging
from eulynx_reports.verification.statements import RESULT, differences, disagreements, stated
from eulynx_reports.views.allure import results as allure_results
from eulynx_reports.views.evidence import Evidence

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

_THE_SEAL = (SUMS, SIGNATURE, SIGNER)
_LEFT_TO_ANOTHER = ("not-run", "not-applicable")
"""Earlier releases let no configuration stand in for one that lacked the means for a scenario."""
_MOST_OF_A_KIND = 20
_CODES_CHECKED = "RaSTA's safety codes: with the given key, they are as recorded"
_CODES_UNCHECKED = "RaSTA's safety codes: their key is not in the evidence, so they stand as recorded (give --md4-key)"


class Verification:
    """Verifies a bundle, given the `tool_hash` of the running code. Raises UsageError if `folder` is no bundle."""

    @collecting_seldom()
    def __init__(
        self,
        folder: Path,
        tool_hash: str,
        trusted: "Ed25519PublicKey | None" = None,
        md4_keys: Sequence[StartWords] = (),
    ) -> None:
        self.problems: list[str] = []
        """What was changed, is missing, was added, or does not follow from the record."""
        self.now_different: list[str] = []
        """The verdicts of another release that this one does not share."""
        self.checked: list[str] = []
        self.unchecked: list[str] = []
        self.evidence: Evidence | None = None
        self.foreign = False
        """Whether the bundle says that other code made it. Nothing can show that to be true."""
        self.signed_by: str | None = None
        """The fingerprint of the key, if the signature is sound."""
        self._md4_keys = md4_keys
        self.summed_up_alike = True
        """Whether this release makes the same verdicts of the recorded findings, so that it may present them."""
        self._bundle = Intake(folder)
        self._digests = {name: digest_of(folder / name) for name in self._bundle.sizes}
        self.seal = self._digests.get(SUMS, "")
        self._check_seal()
        self._check_signature(trusted)
        try:
            manifest, attempts = self._bundle.record()
            self.foreign = manifest.tool_hash != tool_hash
            self.evidence = Evidence(manifest, attempts)
            self._check_record(self.evidence)
        except DamageError as error:
            self._give_up(f"{error}{self._maker(tool_hash)}")
        except CaptureError as error:
            self._give_up(f"{TRAFFIC}: {error}")
        except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
            # The oracle trusts its bench: a check may name an event or an aspect that an edited record lacks.
            self._give_up(f"the record cannot be judged ({type(error).__name__}: {error}){self._maker(tool_hash)}")

    def sound_evidence(self) -> Evidence:
        """Returns the evidence if it verifies, so that no command builds on a damaged bundle. Raises UsageError."""
        if self.problems or self.evidence is None:
            folder = self._bundle.folder
            raise UsageError(f"{folder} does not verify: {some(self.problems, 2)}; see `verify {folder}`")
        return self.evidence

    def _give_up(self, problem: str) -> None:
        self.problems.append(problem)
        self.unchecked.append("the verdicts and the views, for want of a sound record")

    def _maker(self, tool_hash: str) -> str:
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            manifest = json.loads(self._bundle.read(MANIFEST) or b"")
            if manifest["tool_hash"] != tool_hash:
                return f"; other code made it, so try release {str(manifest['tool_version'])[:40]}"
        return ""

    def _note(self, problems: Iterable[str], otherwise: str | None = None) -> None:
        found = list(problems)
        self.problems += found
        if otherwise and not found:
            self.checked.append(otherwise)

    def _check_seal(self) -> None:
        self._note(f"not a regular file: {name}" for name in sorted(self._bundle.irregular))
        sums = self._bundle.read(SUMS)
        if sums is None:
            self.problems.append(f"missing: {SUMS}")
            return
        sealed, flaws = parse_sums(sums)
        present = {name: digest for name, digest in self._digests.items() if name in sealed or name not in _THE_SEAL}
        problems = [
            *(f"{SUMS}: {flaw}" for flaw in flaws[:_MOST_OF_A_KIND]),
            *(
                self._change(name, sealed[name])
                for name in sorted(sealed)
                if present.get(name) not in (None, sealed[name])
            ),
            *(f"missing: {name}" for name in sorted(sealed.keys() - present.keys())),
            *(f"added: {name}" for name in sorted(present.keys() - sealed.keys())),
        ]
        self._note(problems, f"the seal: {counted(len(sealed), 'file')} match {SUMS}")

    def _change(self, name: str, sealed: str) -> str:
        with (self._bundle.folder / name).open("rb") as file:
            lines = iter(lambda: file.readline(MAX_FILE_BYTES), b"")
            digest = digest_of_pieces(line.replace(b"\r\n", b"\n") for line in lines)
        converted = ", which now has Windows line ends; copy it as binary, or mark it `-text` for Git"
        return f"changed: {name}{converted * (digest == sealed)}"

    def _check_signature(self, trusted: "Ed25519PublicKey | None") -> None:
        forgery = "only a signature from a key that you trust exposes a forgery that is consistent throughout"
        signature = self._bundle.read(SIGNATURE)
        if signature is None:
            self._note([f"missing: {SIGNATURE}, the signature"] if trusted or SIGNER in self._digests else [])
            self.unchecked.append(f"who made it: it is not signed, and {forgery}")
            return
        from eulynx_reports.record.signature import fingerprint, is_signed_by, read_public_key  # loads cryptography

        key = trusted
        if key is None and SIGNER in self._digests:
            with suppress(UsageError):
                key = read_public_key(self._bundle.folder / SIGNER)
        whose = "the trusted key" if trusted else "the key that came with it"
        if key is None:
            self.problems.append(f"{SIGNER}, the signer's key, is missing or damaged; give the key with --key")
        elif not is_signed_by(key, self._bundle.read(SUMS) or b"", signature):
            self.problems.append(f"{SIGNATURE} is not a signature of {SUMS} by {whose}")
        else:
            self.signed_by = fingerprint(key)
            self.checked.append(f"the signature: by {whose}, {self.signed_by}")
        if not trusted:
            self.unchecked.append(f"who signed it: anybody can enclose a key, and {forgery} (give --key)")

    def _check_record(self, evidence: Evidence) -> None:
        capture = self._bundle.folder / TRAFFIC if TRAFFIC in self._digests else None
        made = {name: digest_of_pieces(pieces) for name, pieces in views(evidence)}
        self._check_enclosures(evidence, made)
        self._check_capture(evidence, capture, made)
        claimed = evidence.verdicts if made[VERDICTS] == self._digests.get(VERDICTS) else self._claimed()
        self._check_views(evidence, claimed, made)
        if evidence.manifest.kind == "check":
            self._check_examination(evidence, claimed, capture)
        else:
            self._check_attempts(evidence, claimed)
            self._check_safety_codes(evidence)

    def _check_enclosures(self, evidence: Evidence, made: dict[str, str]) -> None:
        selftest = evidence.manifest.selftest
        if selftest and self._digests.get(SELFTEST) != selftest.sha256:
            self.problems.append(f"{SELFTEST} is not the self-test that {MANIFEST} names")
        self._note(f"missing: {name}" for name in evidence.manifest.enclosed if name not in self._digests)
        known = {*made, *_THE_SEAL, *journals(self._bundle.folder), MANIFEST, TRAFFIC, SELFTEST if selftest else ""}
        others = sorted(name for name in self._digests if name not in known)
        if not self.foreign:
            extra = (name for name in others if name.startswith(f"{allure_results.FOLDER}/"))
            self._note(f"{name} does not follow from the record" for name in extra)
        if others := [name for name in others if not name.startswith(f"{allure_results.FOLDER}/")]:
            names = dict.fromkeys(
                f"{top}/" if (top := name.split("/")[0]) in (FEATURES, ENCLOSED, EARLIER_SEALS) else name
                for name in others
            )
            self.unchecked.append(f"{some(names)}, beyond the seal: no verdict is made from them")

    def _check_capture(self, evidence: Evidence, capture: Path | None, made: dict[str, str]) -> None:
        source = evidence.manifest.capture
        if capture is None:
            self.problems.append(f"the trace has no capture: there is no {TRAFFIC}")
        elif evidence.manifest.kind == "check":
            if source is None or source.copy_sha256 != self._digests[TRAFFIC]:
                self.problems.append(f"{TRAFFIC} is not the capture that was checked")
        else:
            problems = list(islice(rejudging.misplaced_telegrams(evidence), _MOST_OF_A_KIND))
            if made[TRAFFIC] != self._digests[TRAFFIC]:
                unlike = islice(rejudging.unlike_the_trace(evidence, capture), _MOST_OF_A_KIND)
                problems += [f"{TRAFFIC}: {difference}" for difference in unlike]
            frames = sum(len(indexed.frames) for indexed in evidence.attempts)
            self._note(problems, f"the capture: its {counted(frames, 'frame')} are those of the trace")

    def _claimed(self) -> Verdicts | None:
        try:
            return Verdicts.model_validate_json(self._bundle.read(VERDICTS) or b"")
        except ValueError:
            self.problems.append(f"{VERDICTS} cannot be read")
            return None

    def _check_views(self, evidence: Evidence, claimed: Verdicts | None, made: dict[str, str]) -> None:
        unlike = [name for name, digest in made.items() if self._digests.get(name) != digest]
        if not unlike:
            self.checked.append(
                f"the views: {VERDICTS}, {REPORT}, JUnit and Allure follow from the record, byte for byte"
            )
            return
        problems = [] if self.foreign else [f"{name} does not follow from the record" for name in unlike]
        right = claimed if self.foreign and claimed else evidence.verdicts
        if claimed:
            # How requirements are summed up may change between releases, but a scenario's verdict is in its journal.
            summed = {
                RESULT,
                *(requirement.id for verdicts in (claimed, evidence.verdicts) for requirement in verdicts.requirements),
            }
            self.summed_up_alike = stated(claimed).items() <= stated(evidence.verdicts).items()
            problems += [
                f"{VERDICTS} says {given} for {key}, where the record gives {recorded}"
                for key, given, recorded in differences(stated(claimed), stated(evidence.verdicts))
                if not (self.foreign and (key in summed or (given, recorded) == _LEFT_TO_ANOTHER))
            ]
        problems += islice(disagreements(self._bundle, right), _MOST_OF_A_KIND)
        if self.foreign:
            # Or an edited hash alone would spare an edited report the comparison byte for byte.
            if evidence.manifest.tool_hash.encode() not in (self._bundle.read(REPORT) or b""):
                problems.append(f"{REPORT} was not made by the code that {MANIFEST} names")
            self.unchecked.append(
                "the views apart from their verdicts: only the release that made them has their wording"
            )
        self._note(problems, f"the views: {REPORT}, JUnit and Allure state the verdicts of {VERDICTS}")

    def _check_attempts(self, evidence: Evidence, claimed: Verdicts | None) -> None:
        outliner, again, problems = Outliner(), [], []
        for indexed in evidence.attempts:
            attempt, judgement = indexed.attempt, rejudging.judged_again(indexed)
            if judgement != indexed.judgement:
                problems.append(_unlike(attempt, judgement))
                attempt = attempt.model_copy(update={"judgement": outliner.compact(judgement)})
            again.append(attempt)
        self._note_verdicts(claimed or evidence.verdicts, evidence.manifest, again, problems)

    def _check_safety_codes(self, evidence: Evidence) -> None:
        if all(profile.rasta.md4_key != WITHHELD for profile in evidence.manifest.profiles.values()):
            self._note_needless_key()
        elif self._md4_keys:
            self._note(islice(rejudging.wrong_safety_codes(evidence, self._md4_keys), _MOST_OF_A_KIND), _CODES_CHECKED)
        else:
            self.unchecked.append(_CODES_UNCHECKED)

    def _note_needless_key(self) -> None:
        if self._md4_keys:
            self.unchecked.append("the key given with --md4-key: no verdict of this bundle rests on a withheld key")

    def _check_examination(self, evidence: Evidence, claimed: Verdicts | None, capture: Path | None) -> None:
        manifest = evidence.manifest
        again = self._examined(manifest, capture) if capture else None
        if again is None:
            self.unchecked.append("the verdicts: judging the capture again takes the capture and --md4-key")
            return
        fresh = sorted(again[1], key=lambda attempt: attempt.started)
        problems = [
            _unlike(indexed.attempt, judgement_of(now))
            for indexed, now in zip(evidence.attempts, fresh, strict=False)
            if whole(indexed.attempt) != now
        ]
        if again[0] != manifest or len(fresh) != len(evidence.attempts):
            problems.append(f"{MANIFEST} does not list what {TRAFFIC} holds")
        self._note_verdicts(claimed or evidence.verdicts, again[0], fresh, problems)

    def _examined(self, manifest: Manifest, capture: Path) -> tuple[Manifest, Sequence[Attempt]] | None:
        """Judges the capture of a `check` again. A key is used only where that `check` had one that fitted."""
        if self._md4_keys and "given" in _key_fits(manifest):
            for key in self._md4_keys:
                if (again := rejudging.checked_again(manifest, capture, key)) and "given" in _key_fits(again[0]):
                    self.checked += [_CODES_CHECKED] * (again[0].connections == manifest.connections)
                    return again
            self.problems.append(f"{TRAFFIC}: {rejudging.WRONG_KEY}")
        else:
            self._note_needless_key()
            self.unchecked += [_CODES_UNCHECKED] * any(fit != "default" for fit in _key_fits(manifest))
        return rejudging.checked_again(manifest, capture, None)

    def _note_verdicts(
        self, claimed: Verdicts, manifest: Manifest, again: Sequence[Attempt], problems: Sequence[str]
    ) -> None:
        """Notes the outcome of judging again. Another release may have other findings, so only its verdicts count."""
        agreeing = f"the verdicts: {counted(len(again), 'attempt')} judged again, with the same outcome"
        if not self.foreign:
            self._note(problems, agreeing)
            return
        then, now = stated(claimed), stated(conclude(manifest, again))
        self.now_different = [f"{key}: was {was}, now {is_}" for key, was, is_ in differences(then, now) if key in then]
        self.checked += [] if self.now_different else [agreeing]
        if new := [key for key in now if key not in then]:
            self.unchecked.append(f"{some(new)}: the release that made the bundle gave no verdict for them")


def _key_fits(manifest: Manifest) -> list[object]:
    return [connection.get("md4_key") for connection in manifest.connections]


def _unlike(recorded: Attempt, fresh: Judgement) -> str:
    was, now = judgement_of(recorded).verdict, fresh.verdict
    outcome = (
        f"the journal says {was}, but its trace gives {now}" if was is not now else "its trace gives other findings"
    )
    return f"{recorded.scenario} ({recorded.configuration}): {outcome}"
