"""A `driver:` line of a cell: a name, or a mapping of a name and that driver's own settings."""

from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, ConfigDict, PrivateAttr, ValidationError, ValidationInfo, model_validator

from ..common.errors import InputError
from .spec import Spec

S = TypeVar("S", bound=Spec)


def _beside_the_cell(path: Path, info: ValidationInfo) -> Path:
    cell = (info.context or {}).get("path")
    return (cell.parent if cell else Path()) / path.expanduser()


LocalPath = Annotated[Path, AfterValidator(_beside_the_cell)]  # a relative one starts at the cell's file


class DriverSpec(Spec):
    model_config = ConfigDict(extra="allow")

    name: str
    emulated: bool | str = False  # True starts an emulator; the address of a running one joins that
    inject: tuple[str, ...] = ()  # faults for the emulated device, as FAULT or FAULT@WHEN
    _path: Path | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _remember_file(self, info: ValidationInfo) -> "DriverSpec":
        self._path = (info.context or {}).get("path") or self._path
        return self

    @model_validator(mode="after")
    def _emulation(self) -> "DriverSpec":
        if isinstance(self.emulated, str) and not _is_loopback(self.emulated):
            raise ValueError("emulated: write true, or the loopback address from `grasptree emulate`")
        if self.inject and not self.emulated:
            raise ValueError("inject: only an emulated device can be given faults")
        return self

    def settings(self, schema: type[S]) -> S:
        """The settings, checked against the driver's schema. Validators get the cell's file as ``path``."""
        filled = {key: value for key, value in (self.model_extra or {}).items() if value is not None}
        try:
            return schema.model_validate(filled, context={"path": self._path})
        except ValidationError as error:
            where = f"{self._path}: " if self._path else ""
            raise InputError(
                "\n".join(f"{where}the {self.name} driver: {_explain(item)}" for item in error.errors())
            ) from None


def _is_loopback(address: str) -> bool:
    try:
        return IPv4Address(address).is_loopback
    except ValueError:
        return False


def _explain(item: Any) -> str:
    key = ".".join(map(str, item["loc"]))
    if item["type"] == "missing":
        return f"fill in its setting '{key}'"
    message = str(item.get("ctx", {}).get("error") or item["msg"][0].lower() + item["msg"][1:])
    return f"{key}: {message}" if key else message
