"""`doctor --nodeset`: what is proposed, what is marked as a guess, and what is left to the user."""

import tomllib

import pytest

from eulynx_model.errors import UsageError
from eulynx_model.profile.binding import Binding
from eulynx_reference.profiles import reference_profile
from eulynx_reference.smi.samples import MDM_CONFIGURATION
from eulynx_runner.tools.doctor.binding.nodeset import read_nodeset
from eulynx_runner.tools.doctor.binding.proposal import Proposal

PROFILE = reference_profile(MDM_CONFIGURATION)
SIGNAL = PROFILE.sci.technical_id
ENUMERATIONS = {
    "Loads": ("notYetPreloadable", "ReadyForPreloading", "Preloading", "PreloadingAborted"),
    "Installs": ("Empty", "Staged", "Busy", "Failed"),
    "Modes": ("Traffic", "Maintenance"),
}
ITEM = {
    "Status": {"First": "Loads", "InstallState": "Installs", "RunningVersion": "String", "StagedVersion": "String"},
    "configuration_item_id": "String!",
    "Vital": "Boolean!",
    "Digest": "String!",
    "Image": "FileType",
    "Activate": (),
}
SERVICE = {
    "Registrations_Ready": (),
    "EndService": ("UInt16",),
    "CancelOne": (),
    "CancelAll": (),
    "Reboot": (),
    "Mode": "Modes",
    "UpdateIniStateChanged": "Boolean",
}


def nodeset(tree, types=None):
    """A dict is an object, a tuple a method's inputs, and a text a type; `!` makes a variable writable."""
    nodes = []

    def add(tag, name, parent, attributes="", inside="", references="", kind="HasComponent"):
        node = f"ns=1;s={name}" if tag.endswith("Type") else f"ns=1;i={len(nodes)}"
        up = f'<Reference ReferenceType="{kind}" IsForward="false">{parent}</Reference>'
        name = name.replace("<", "&lt;")
        head = f'{tag} NodeId="{node}" BrowseName="1:{name}" {attributes}'
        nodes.append(f"<{head}><References>{up}{references}</References>{inside}</{tag}>")
        return node

    def fill(parent, children):
        for name, what in children.items():
            if isinstance(what, dict):
                fill(add("UAObject", name, parent), what)
            elif isinstance(what, tuple):
                kinds = (f"<Argument><DataType><Identifier>{kind}</Identifier></DataType></Argument>" for kind in what)
                value = f"<Value><List>{''.join(kinds)}</List></Value>"
                add("UAVariable", "InputArguments", add("UAMethod", name, parent), inside=value, kind="HasProperty")
            elif what.endswith("Type"):
                target = "i=11575" if what == "FileType" else f"ns=1;s={what}"
                add("UAObject", name, parent, references=f'<Reference ReferenceType="i=40">{target}</Reference>')
            else:
                kind = f"ns=1;s={what}" if what in ENUMERATIONS else what.rstrip("!")
                add("UAVariable", name, parent, f'DataType="{kind}" AccessLevel="{3 if "!" in what else 1}"')

    for name, states in ENUMERATIONS.items():
        fields = "".join(f'<Field Name="{state}" Value="{10 * number}"/>' for number, state in enumerate(states))
        add("UADataType", name, "i=29", inside=f"<Definition>{fields}</Definition>", kind="HasSubtype")
    for name, children in (types or {}).items():
        fill(add("UAObjectType", name, "i=58", kind="HasSubtype"), children)
    fill("i=85", tree)
    return f'<UANodeSet xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd">{"".join(nodes)}</UANodeSet>'


@pytest.fixture
def propose(tmp_path):
    def proposed(text):
        (tmp_path / "model.xml").write_text(text)
        return Proposal.of(PROFILE, *read_nodeset(tmp_path / "model.xml"))

    return proposed


def pasted(proposal):
    return Binding.model_validate(tomllib.loads(proposal.text)["smi"]["binding"])


def test_a_suppliers_model(propose):
    signal = {"Service": SERVICE, "Packages": {"Package Firmware": "ItemType", "Package EngineeringData": "ItemType"}}
    proposal = propose(nodeset({"Plant": {"Signal other": signal, f"Signal {SIGNAL}": signal}}, {"ItemType": ITEM}))
    binding, lines = pasted(proposal), proposal.text.splitlines()
    assert (binding.subsystem.path, binding.item.path) == ("Plant/Signal {technical_id}", "Packages/Package {item}")
    assert binding.checksum_encoding == "hex"
    assert {
        'registrations_ready = "Service/Registrations_Ready"',
        'initialisation_done = "Service/UpdateIniStateChanged"',
        'mdm_request_reset = "Service/Reboot"  # a guess',
        'operation_state = "Service/Mode"  # a guess',
        'preload_state = "Status/First"  # a guess',
        'activation_state = "Status/InstallState"  # a guess',
        'current_version = "Status/RunningVersion"  # a guess',
        'preloaded_version = "Status/StagedVersion"  # a guess',
        'configuration_item_id = "configuration_item_id"',
        'checksum_value = "Digest"  # a guess',
        'file = "Image"  # a guess',
        'activate = "Activate"',
    } <= set(lines)
    gaps = [line for line in lines[1:] if "?" in line]
    assert [line.split()[1] for line in gaps] == [
        *("start_async_preload", "maintaining_finished", "update_process_aborted", "mdm_safe_maintenance"),
        "activation_state",
    ]
    assert proposal.gaps == len(gaps)
    assert 'path = "Service/End' in gaps[1]
    assert '{ type = "UInt16", value = ? }' in gaps[1]
    assert gaps[2].endswith("one of Service/CancelOne, Service/CancelAll")
    assert gaps[4].endswith("it has 0 Empty, 10 Staged, 20 Busy, 30 Failed")


def test_a_model_of_types_alone(propose):
    proposal = propose(nodeset({}, {"ItemType": ITEM, "SmiType": {**SERVICE, "<Item>": "ItemType"}}))
    assert (pasted(proposal).subsystem.path, pasted(proposal).item.path) == ("{technical_id}", "{item}")
    assert "a guess, for an instance of SmiType" in proposal.text


def test_items_with_other_names_than_the_profiles_are_listed(propose):
    proposal = propose(nodeset({SIGNAL: {**SERVICE, "Kernel": ITEM, "Tables": ITEM}}))
    assert "# ? the names for [[smi.items]] are Kernel, Tables" in proposal.text


def test_a_name_cannot_add_lines_to_the_profile(propose):
    name = "Reboot&quot;&#10;[smi]&#10;allow_activation = true"
    proposal = propose(nodeset({SIGNAL: {name: (), f"x{name}": (), "Mode": "Modes", "Firmware": ITEM}}))
    assert tomllib.loads(proposal.text)["smi"].keys() == {"binding"}


def test_a_model_without_a_file_or_with_a_loop_gives_nothing(propose):
    assert propose(nodeset({SIGNAL: "LoopType"}, {"LoopType": {**SERVICE, "Again": "LoopType"}})) is None


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("", "is not a NodeSet in XML"),
        ("<html/>", "its root element is html"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><UANodeSet/>', "it has a DOCTYPE"),
        (nodeset({"Level": "Byte"}).replace('AccessLevel="1"', 'AccessLevel="high"'), "is not a valid NodeSet"),
        (nodeset({"Level": "NoSuch"}), "is not a valid NodeSet"),
    ],
    ids=["empty", "html", "entities", "number", "type"],
)
def test_a_bad_file_is_named(propose, text, problem):
    with pytest.raises(UsageError, match=f"model.xml.*{problem}"):
        propose(text)
