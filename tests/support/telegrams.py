"""Valid SCI telegrams for property tests."""

from hypothesis import settings
from hypothesis import strategies as st

from eulynx_codecs import sci
from eulynx_codecs.signal_vector import SignalVector

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

_characters = st.characters(min_codepoint=0x20, max_codepoint=0xFF, exclude_categories=["Cc"])
_identifiers = st.text(_characters, max_size=20).map(lambda text: text.rstrip("_"))
_versions = st.integers(1, 0xFE)
_aspect = {
    "vector": st.binary(min_size=6, max_size=6).map(SignalVector.from_bytes),
    "downgrade": st.integers(1, 0x7F) | st.sampled_from([0xFE, 0xFF]),
    "route": st.integers(1, 0xFF),
    "intentionally_dark": st.sampled_from(sci.Darkness),
    "national": st.lists(st.integers(1, 0xFE), min_size=9, max_size=9).map(bytes),
}


def _builds(telegram, **payload):
    return st.builds(telegram, sender=_identifiers, receiver=_identifiers, **payload)


telegrams = st.one_of(
    _builds(sci.CdPdiVersionCheck, pdi_version=_versions),
    _builds(sci.MsgPdiVersionCheck, result=st.just(sci.VersionResult.NO_MATCH), pdi_version=_versions),
    _builds(
        sci.MsgPdiVersionCheck,
        result=st.just(sci.VersionResult.MATCH),
        pdi_version=_versions,
        checksum=st.binary(max_size=255),
    ),
    _builds(sci.CdIndicateSignalAspect, **_aspect),
    _builds(sci.MsgIndicatedSignalAspect, **_aspect),
    *map(_builds, (sci.CdClosePdi, sci.MsgResetPdi, sci.CdSetLuminosity, sci.MsgSetLuminosity)),
    *(_builds(layout.telegram) for layout in sci.LAYOUTS.values() if not layout.payload),
)
