"""Joins each member of an export with its section, materials and bars."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from clausecheck.base.errors import InputError
from clausecheck.inputs.bars import read_bars
from clausecheck.inputs.exports.forces import KINDS, Forces
from clausecheck.inputs.exports.notes import Findings, Note, note, some_of
from clausecheck.inputs.exports.tables import Export, by_name, place_of, unique_names
from clausecheck.units import parse_unit

Facts = dict[str, Any]
"""What the export says, by the names that import.toml uses. Numbers are in base units."""

_SIZES = ("depth", "width", "flange_thickness", "web_thickness", "bottom_width", "bottom_thickness")
_COUNTS = ("bars_along_3", "bars_along_2", "bars_in_circle", "legs_along_3", "legs_along_2")
_BARS = ("bar", "corner", "tie")
_SHAPES = {
    "rectangle": r"(concrete |conc )?rect(angular)?",
    "circle": r"(concrete |conc )?circle",
    "I": r"(steel )?i(/wide flange)?",
}
_MEMBER_TABLES = (*KINDS, "assignments", "material_overwrites", "lengths")
_KIND_OF_LABEL = {"B": "beam", "C": "column", "D": "brace"}


@dataclass
class Frame:
    """One member."""

    name: str
    story: str = ""
    label: str = ""
    kind: str = ""
    section: str = ""
    material: str = ""
    """ "concrete", "steel", or "" if the export does not tell."""
    facts: Facts = field(default_factory=dict)
    gaps: list[Note] = field(default_factory=list)

    @property
    def id(self) -> str:
        parts = [self.story, self.label, self.name]
        return self.name if self.name == place_of(self.story, self.label) else "/".join(filter(None, parts))


class Model:
    def __init__(self, export: Export, findings: Findings) -> None:
        self._export, self._findings = export, findings
        self.materials = {
            "concrete": by_name(export["concrete"], "material", ["lightweight"], fc="MPa"),
            "steel": by_name(export["steel"], "material", fy="MPa", fu="MPa"),
            "rebar": by_name(export["rebar"], "material", fy="MPa"),
        }
        self._types = by_name(export["materials"], "material", ["type"])
        self._sections = by_name(
            export["sections"],
            "section",
            ["material", "shape", "catalogue_name", "is_column", "is_beam"],
            area="mm^2",
            **dict.fromkeys(_SIZES, "mm"),
        )
        # From ETABS 18 on, each shape has a table of its own.
        for table in export["sections"]:
            for name in table.texts("section") if "shape" not in table else ():
                self._sections.get(name, {}).setdefault("shape", table.title.rpartition(" - ")[2])
        materials = ["bar_material", "tie_material"]
        self._bars = by_name(export["beam_bars"], "section", materials) | by_name(
            export["column_bars"],
            "section",
            [*materials, "layout", "spiral", "designed", *(f"{bar}_size" for bar in _BARS)],
            **{"cover": "mm", "tie_spacing": "mm"}
            | dict.fromkeys(_COUNTS, "")
            | {f"{bar}_area": "mm^2" for bar in _BARS},
        )
        # SAP2000 has only frames, and designs each as its section says.
        self._designed_as = {
            name: kind
            for kind in ("beam", "column")
            for name in [
                *(name for table in export[f"{kind}_bars"] for name in table.texts("section")),
                *(name for name, each in self._sections.items() if each.get(f"is_{kind}") == "Yes"),
            ]
        }
        self._sizes = by_name(export["bar_sizes"], "size", diameter="mm", area="mm^2")

    def frames(self, forces: Forces) -> list[Frame]:
        """Every member that any table names."""
        export = self._export
        names = unique_names(table for kind in _MEMBER_TABLES for table in export[kind])
        assigned = self._assignments(names)
        lengths = _renamed(by_name(export["lengths"], "name", ["story", "label"], length="mm"), names)
        frames = [
            Frame(name, story, label, kind, facts={"clear_length": clear} if clear else {})
            for name, story, label, kind, clear in forces.members.iter_rows()
        ]
        loaded = {names.get(frame.name, frame.name) for frame in frames}
        for name in dict.fromkeys([*assigned, *lengths]):
            if name not in loaded:
                listed = assigned.get(name) or lengths[name]
                frames.append(Frame(name, listed.get("story", ""), listed.get("label", "")))
        for frame in frames:
            name = names.get(frame.name, frame.name)
            if length := assigned.get(name, {}).get("length") or lengths.get(name, {}).get("length"):
                frame.facts["length"] = length
            self._describe(frame, assigned.get(name, {}))
        return frames

    def _assignments(self, names: dict[str, str]) -> dict[str, Facts]:
        """The section that was analysed counts, since the forces are those of that section."""
        export, texts = self._export, ["story", "label", "section", "shape", "kind", "material", "designed"]
        envelopes = by_name([*export["flexure_envelope"], *export["shear_envelope"]], "name", texts[:3])
        found = {name: each | {"has_envelope": True} for name, each in _renamed(envelopes, names).items()}
        layers = [
            by_name(
                [table for table in export["assignments"] if ("analysed" in table) == is_analysed],
                "name",
                texts,
                length="mm",
            )
            for is_analysed in (False, True)
        ]
        for layer in [
            *layers,
            by_name(export["material_overwrites"], "name", ["story", "label", "material"]),
        ]:
            for name, record in _renamed(layer, names).items():
                found[name] = found.get(name, {}) | record
        if others := [
            name
            for name, each in found.items()
            if each.get("designed", each.get("section")) != each.get("section")
        ]:
            self._findings.add("design_section_differs", count=len(others), names=some_of(others))
        return found

    def _describe(self, frame: Frame, assigned: Facts) -> None:
        frame.section = assigned.get("section", "")
        section = self._sections.get(frame.section, {})
        shape = section.get("shape") or assigned.get("shape", "")
        material = assigned.get("material") or section.get("material", "")
        kinds = [kind for kind in ("concrete", "steel") if material in self.materials[kind]]
        for word in (self._types.get(material, {}).get("type", ""), shape):
            kinds += [kind for kind in ("concrete", "steel") if word.casefold().startswith(kind[:4])]
        # Only the design of concrete gives envelopes, and only concrete has bars.
        is_concrete = frame.section in self._designed_as or "has_envelope" in assigned
        frame.material = kinds[0] if kinds else "concrete" if is_concrete else ""
        frame.kind = frame.kind or _kind(frame, assigned) or self._designed_as.get(frame.section, "")
        frame.facts |= _facts(section) | {"shape_name": shape, "shape": _shape(shape, section)}
        frame.facts.setdefault("catalogue_name", frame.section)
        if {"depth", "flange_thickness"} <= section.keys():
            frame.facts["web_height"] = section["depth"] - 2 * section["flange_thickness"]
        if not frame.section:
            frame.gaps.append(note("no_section"))
        elif not section:
            frame.gaps.append(note("section_undefined", section=frame.section))
        if material and frame.material:
            frame.facts |= self._material(frame, frame.material, material)
        if frame.material == "concrete" and (bars := self._bars.get(frame.section)):
            self._add_bars(frame, bars)

    def _material(self, frame: Frame, kind: str, name: str) -> Facts:
        if name not in self.materials[kind]:
            frame.gaps.append(note("material_undefined", material=name))
        return _facts(self.materials[kind].get(name, {}))

    def _add_bars(self, frame: Frame, bars: Facts) -> None:
        for use in ("bar", "tie"):
            if name := bars.get(f"{use}_material"):
                frame.facts |= {
                    f"{use}_{key}": each for key, each in self._material(frame, "rebar", name).items()
                }
        layout = "rectangle" if bars.get("layout", "").casefold().startswith("rect") else "circle"
        # Bars that the program is to design are only a pattern.
        if bars.get("designed", "").casefold() not in ("no", "check") or frame.kind == "beam":
            return
        if layout != frame.facts["shape"]:
            frame.gaps.append(note("layout_differs", section=frame.section))
            return
        frame.facts |= {key: bars[key] for key in (*_COUNTS, "cover", "tie_spacing") if key in bars}
        frame.facts["spiral"] = (
            "yes" if bars.get("spiral", "").casefold() in ("yes", "spiral", "spirals") else "no"
        )
        found = {bar: self._diameter(frame, bars, bar) for bar in _BARS}
        frame.facts |= {f"{bar}_diameter": each for bar, each in found.items() if each}
        if found["corner"] and found["corner"] != found["bar"]:
            frame.facts["corner_area"] = math.pi * found["corner"] ** 2 / 4
        elif found["corner"] is None and "corner_size" in bars:
            # The corners would be taken for the other bars.
            frame.facts.pop("bar_diameter", None)

    def _diameter(self, frame: Frame, bars: Facts, bar: str) -> float | None:
        """That of the bar's area, which is often rounded, and never more than the stated one."""
        name = bars.get(f"{bar}_size", "")
        size = self._sizes.get(name, {})
        if (area := size.get("area", bars.get(f"{bar}_area"))) is not None:
            by_area = math.sqrt(4 * max(area, 0) / math.pi)
            is_stated = size.get("diameter", math.inf) < 1.01 * by_area
            return float(size["diameter"]) if is_stated else round(by_area, 1)
        try:
            named = read_bars(name, parse_unit("mm").dimension)
        except InputError:
            named = None
        if name and named is None:
            frame.gaps.append(note("bar_undefined", bar=name))
        return named


def _renamed(records: dict[str, Facts], names: dict[str, str]) -> dict[str, Facts]:
    return {names.get(name, name): record for name, record in records.items()}


def _facts(record: Facts) -> Facts:
    return {key: each for key, each in record.items() if key != "at"}


def _shape(name: str, section: Facts) -> str:
    shape = next((key for key, pattern in _SHAPES.items() if re.fullmatch(pattern, name.casefold())), "")
    flanges = [
        (section.get(top), section.get(bottom))
        for top, bottom in (("width", "bottom_width"), ("flange_thickness", "bottom_thickness"))
    ]
    return "" if shape == "I" and any(bottom and top != bottom for top, bottom in flanges) else shape


def _kind(frame: Frame, assigned: Facts) -> str:
    labelled = _KIND_OF_LABEL.get(frame.label[:1], "") if frame.label[1:].isdigit() else ""
    return str(assigned.get("kind", "").casefold() or labelled)
