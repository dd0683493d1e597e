"""Suite `lock-out`: the transitions of S_SCI_EfeS_Prim into and out of IMPERMISSIBLE. It runs last."""

from eulynx_generation import primary_transitions
from eulynx_generation.gherkin import feature_text
from eulynx_model.profile import Profile

SUITE = "lock-out"
DEVICE_KINDS = ("interlocking",)
CONFIGURATIONS = ("interlocking",)
ONCE = True


def features(profile: Profile) -> dict[str, str]:
    purpose = "Each scenario takes one transition, and then shows the new state by what the interlocking does next."
    drafts = primary_transitions.drafts(locking_out=True)
    return {"lock_out.feature": feature_text("The lock-out in S_SCI_EfeS_Prim", purpose, drafts)}
