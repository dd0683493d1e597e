"""Builds a server's own nodes, and lets synchronous code change their values."""

import asyncio
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, timedelta
from typing import Any

from asyncua import Server, ua
from asyncua.common.callback import CallbackType

Ids = ua.ObjectIds
Type = ua.VariantType
OBJECTS = Ids.ObjectsFolder
_PROPERTY = Ids.HasProperty, Ids.PropertyType
_COMPONENT = Ids.HasComponent, Ids.BaseDataVariableType
_FIRST_FREE_NUMBER = 100_000  # above those that a published model fixes


class RefusedError(Exception):
    """Raised by a method's handler to answer with the status code of this name."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


@dataclass(frozen=True)
class Enumeration:
    """A data type whose values are numbered by their place in `names`."""

    node: ua.NodeId
    names: tuple[str, ...]


@dataclass
class Variable:
    node: ua.NodeId
    kind: ua.VariantType | Enumeration
    value: Any
    _changed: Callable[["Variable"], None]

    def set(self, value: Any) -> None:
        """Changes the value. An enumeration takes the name of its value."""
        if value != self.value:
            self.value = value
            self._changed(self)

    @property
    def variant(self) -> ua.Variant:
        if isinstance(self.kind, Enumeration):
            return ua.Variant(self.kind.names.index(self.value), Type.Int32)
        return ua.Variant(self.value, self.kind)


class Nodes:
    """Adds nodes to one namespace. Each change of a value reaches subscribers, in order and with its own time."""

    def __init__(self, server: Server, namespace: int, clock_error_s: float = 0) -> None:
        self._clock_error = timedelta(seconds=clock_error_s)
        self._server = server
        self._namespace = namespace
        self._count = _FIRST_FREE_NUMBER
        self._changes: deque[tuple[ua.NodeId, ua.DataValue]] = deque()
        self._publisher: asyncio.Task[None] | None = None
        self._on_write: dict[ua.NodeId, Callable[[Any], None]] = {}
        self._on_read: dict[ua.NodeId, Callable[[], None]] = {}
        callbacks: Any = server.iserver.callback_service
        # asyncua keeps one listener for each priority.
        callbacks.addListener(CallbackType.PostWrite, self._written, priority=namespace)
        callbacks.addListener(CallbackType.PreRead, self._reading, priority=namespace)

    def add_type(self, name: str, parent: ua.NodeId | int = Ids.BaseObjectType, number: int = 0) -> ua.NodeId:
        """Adds an object type. `number` fixes the node's identifier, where a published model gives it one."""
        return self._add(parent, Ids.HasSubtype, name, ua.NodeClass.ObjectType, ua.ObjectTypeAttributes(), 0, number)

    def add_reference_type(self, name: str, parent: int, number: int = 0) -> ua.NodeId:
        attributes = ua.ReferenceTypeAttributes()
        return self._add(parent, Ids.HasSubtype, name, ua.NodeClass.ReferenceType, attributes, 0, number)

    def add_enumeration(self, name: str, names: tuple[str, ...], number: int = 0) -> Enumeration:
        attributes = ua.DataTypeAttributes()
        node = self._add(Ids.Enumeration, Ids.HasSubtype, name, ua.NodeClass.DataType, attributes, 0, number)
        strings = ua.Variant([ua.LocalizedText(label) for label in names], Type.LocalizedText)
        self._add_standard_property(node, "EnumStrings", strings, Ids.LocalizedText)
        return Enumeration(node, names)

    def add_object(
        self,
        parent: ua.NodeId | int,
        name: str,
        definition: ua.NodeId | int = Ids.BaseObjectType,
        reference: ua.NodeId | int = Ids.HasComponent,
        number: int = 0,
    ) -> ua.NodeId:
        return self._add(parent, reference, name, ua.NodeClass.Object, ua.ObjectAttributes(), definition, number)

    def add_variable(
        self,
        parent: ua.NodeId,
        name: str | ua.QualifiedName,
        kind: ua.VariantType | Enumeration,
        value: Any,
        *,
        is_property: bool = False,
        on_write: Callable[[Any], None] | None = None,
        on_read: Callable[[], None] | None = None,
    ) -> Variable:
        """Adds a variable. A list makes an array. Clients can write the variable only if `on_write` is given."""
        variable = Variable(ua.NodeId(), kind, value, self._changed)
        data_type = kind.node if isinstance(kind, Enumeration) else _node_id(kind.value)
        attributes = _variable_attributes(variable.variant, data_type, writable=on_write is not None)
        reference, definition = _PROPERTY if is_property else _COMPONENT
        variable.node = self._add(parent, reference, name, ua.NodeClass.Variable, attributes, definition)

        def written(new: Any) -> None:
            variable.value = new
            if on_write:
                on_write(new)

        self._on_write[variable.node] = written
        if on_read:
            self._on_read[variable.node] = on_read
        return variable

    def add_method(
        self,
        parent: ua.NodeId,
        name: str | ua.QualifiedName,
        handler: Callable[..., Any],
        inputs: Mapping[str, ua.VariantType] = {},
        output: tuple[str, ua.VariantType] | None = None,
    ) -> None:
        """Adds a method. The handler gets plain values of the declared types, and may raise RefusedError."""
        attributes = ua.MethodAttributes(Executable=True, UserExecutable=True)
        node = self._add(parent, Ids.HasComponent, name, ua.NodeClass.Method, attributes, 0)
        for title, arguments in (("InputArguments", inputs), ("OutputArguments", dict([output] if output else []))):
            if arguments:
                declared = [ua.Argument(argument, _node_id(kind.value), -1) for argument, kind in arguments.items()]
                self._add_standard_property(node, title, ua.Variant(declared, Type.ExtensionObject), Ids.Argument)

        async def call(target: ua.NodeId, *arguments: ua.Variant) -> list[ua.Variant] | ua.StatusCode:
            try:
                if target != parent:
                    raise RefusedError("BadMethodInvalid")
                result = handler(*_checked(arguments, list(inputs.values())))
            except RefusedError as refusal:
                return ua.StatusCode(getattr(ua.StatusCodes, refusal.status))
            finally:
                await self.publish()
            return [ua.Variant(result, output[1])] if output else []

        self._server.iserver.aspace.add_method_callback(node, call)

    async def publish(self) -> None:
        """Brings the nodes up to date now. Otherwise that happens in the next turn of the event loop."""
        while self._changes:
            await self._server.write_attribute_value(*self._changes.popleft())

    def _changed(self, variable: Variable) -> None:
        now = ua.DateTime.now(UTC) + self._clock_error
        self._changes.append((variable.node, ua.DataValue(variable.variant, SourceTimestamp=now, ServerTimestamp=now)))
        if self._publisher is None or self._publisher.done():
            self._publisher = asyncio.create_task(self.publish())

    async def _reading(self, event: Any, _: Any) -> None:
        await self.publish()
        for request in event.request_params.NodesToRead:
            if on_read := self._on_read.get(request.NodeId):
                on_read()

    async def _written(self, event: Any, _: Any) -> None:
        for request, status in zip(event.request_params.NodesToWrite, event.response_params, strict=True):
            if status.is_good() and (on_write := self._on_write.get(request.NodeId)):
                on_write(request.Value.Value.Value)

    def _add_standard_property(self, parent: ua.NodeId, name: str, value: ua.Variant, data_type: int) -> None:
        attributes = _variable_attributes(value, _node_id(data_type), writable=False)
        self._add(parent, Ids.HasProperty, standard_name(name), ua.NodeClass.Variable, attributes, Ids.PropertyType)

    def _add(
        self,
        parent: ua.NodeId | int,
        reference: ua.NodeId | int,
        name: str | ua.QualifiedName,
        node_class: ua.NodeClass,
        attributes: Any,
        definition: ua.NodeId | int,
        number: int = 0,
    ) -> ua.NodeId:
        browse_name = ua.QualifiedName(name, self._namespace) if isinstance(name, str) else name
        attributes.DisplayName = ua.LocalizedText(browse_name.Name)
        self._count += 1
        item = ua.AddNodesItem(
            ParentNodeId=_node_id(parent),
            ReferenceTypeId=_node_id(reference),
            RequestedNewNodeId=_node_id(number or self._count, self._namespace),
            BrowseName=browse_name,
            NodeClass=node_class,
            NodeAttributes=attributes,
            TypeDefinition=_node_id(definition),
        )
        (result,) = self._server.iserver.node_mgt_service.add_nodes([item])
        result.StatusCode.check()
        return _node_id(result.AddedNodeId)


def standard_name(name: str) -> ua.QualifiedName:
    """Returns a browse name that OPC UA itself defines, such as those of FileType."""
    return ua.QualifiedName(name, 0)


def _node_id(node: ua.NodeId | int, namespace: int = 0) -> ua.NodeId:
    return ua.NodeId(ua.Int32(node), ua.Int16(namespace)) if isinstance(node, int) else node


def _variable_attributes(value: ua.Variant, data_type: ua.NodeId, writable: bool) -> ua.VariableAttributes:
    access = ua.AccessLevel.CurrentRead.mask | (ua.AccessLevel.CurrentWrite.mask if writable else 0)
    rank = ua.ValueRank.OneDimension if isinstance(value.Value, list) else ua.ValueRank.Scalar
    return ua.VariableAttributes(
        Value=value, DataType=data_type, ValueRank=rank, AccessLevel=access, UserAccessLevel=access
    )


def _checked(arguments: tuple[ua.Variant, ...], kinds: list[ua.VariantType]) -> list[Any]:
    if len(arguments) != len(kinds):
        raise RefusedError("BadArgumentsMissing" if len(arguments) < len(kinds) else "BadTooManyArguments")
    if any(argument.VariantType != kind or argument.is_array for argument, kind in zip(arguments, kinds, strict=True)):
        raise RefusedError("BadInvalidArgument")
    return [argument.Value for argument in arguments]
