"""The configuration of one end of a RaSTA connection."""

from dataclasses import dataclass, field
from typing import Self

from eulynx_codecs.rasta import VERSION, Coding
from eulynx_model.profile.rasta import Rasta
from eulynx_transport.link import Side


@dataclass(frozen=True, slots=True)
class Parameters:
    """One end's settings. The defaults are those of Eu.Doc.92. Times are in ms, as on the wire."""

    own_id: int
    peer_id: int
    is_client: bool
    coding: Coding = field(default_factory=Coding)
    t_max: int = 1800
    t_h: int = 300
    t_seq: int = 100
    n_send_max: int = 20
    mwa: int = 10
    n_defer: int = 4
    version: str = VERSION

    @classmethod
    def of(cls, settings: Rasta, side: Side) -> Self:
        ours = side == "interlocking"
        return cls(
            own_id=settings.interlocking_id if ours else settings.device_id,
            peer_id=settings.device_id if ours else settings.interlocking_id,
            is_client=settings.interlocking_is_client == ours,
            coding=settings.coding,
            t_max=settings.t_max_ms,
            t_h=settings.t_h_ms,
            t_seq=settings.t_seq_ms,
            n_send_max=settings.n_send_max,
            mwa=settings.mwa,
            n_defer=settings.n_defer,
        )
