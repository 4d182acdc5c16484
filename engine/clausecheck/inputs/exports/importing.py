"""From the files of an export to the parts of a project."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from clausecheck.inputs.exports import storeys
from clausecheck.inputs.exports.forces import KINDS, read_forces
from clausecheck.inputs.exports.frames import Frame, Model
from clausecheck.inputs.exports.members import MemberPart, out_of_range
from clausecheck.inputs.exports.notes import Findings, note
from clausecheck.inputs.exports.output import UNCOVERED, UNCOVERED_ENTRY, Part, heading, table_of, tied
from clausecheck.inputs.exports.tables import read_export
from clausecheck.inputs.exports.ties import MemberTie, Tie, load_ties
from clausecheck.inputs.sheet import Reading
from clausecheck.library.folders import RuleFolders
from clausecheck.model.ruleset import CompiledRuleset

MemberTies = Sequence[tuple[MemberTie, CompiledRuleset]]


@dataclass(frozen=True)
class Choice:
    """Patterns for the names of load cases."""

    combinations: Sequence[str] = ()
    skipped: Sequence[str] = ()
    drifts: Sequence[str] = ()


@dataclass
class Imported:
    parts: list[Part] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)


def import_export(paths: Sequence[Path], editions: list[str], choice: Choice, reading: Reading) -> Imported:
    member_ties, storey_ties = load_ties(editions, RuleFolders.standard())
    result = Imported()
    findings = result.findings
    export = read_export(list(dict.fromkeys(paths)), reading, findings)
    if member_ties:
        model = Model(export, findings)
        _check_materials(model, member_ties, findings)
        forces = read_forces(export, choice.combinations, choice.skipped, findings)
        frames, result.cases = model.frames(forces), forces.cases
        shares = [_tie_of(frame, member_ties) for frame in frames]
        for tie, ruleset in member_ties:
            if own := [frame for frame, share in zip(frames, shares, strict=True) if share is tie]:
                result.parts.append(MemberPart(tie, ruleset, findings).build(own, forces))
                _add_notes(tie, findings)
        if others := [frame for frame, share in zip(frames, shares, strict=True) if share is None]:
            result.parts.append(_uncovered(others, *member_ties[0]))
        loaded = set(forces.rows["name"].unique())
        for frame in frames:
            for gap in dict.fromkeys(frame.gaps + ([] if frame.name in loaded else [note("no_forces")])):
                findings.unresolved.setdefault(gap, []).append(frame.id)
    elif any(export[kind] for kind in (*KINDS, "assignments", "concrete", "steel")):
        findings.add("members_not_asked")
    for storey_tie, ruleset in storey_ties:
        if parts := storeys.storey_parts(export, storey_tie, ruleset, choice.drifts, findings):
            result.parts += parts
            _add_notes(storey_tie, findings)
    if not storey_ties and any(export[kind] for kind in storeys.KINDS):
        findings.add("storeys_not_asked")
    return result


def _add_notes(tie: Tie, findings: Findings) -> None:
    for each in tie.notes:
        findings.add("of_edition", en=each.en, fa=each.fa or each.en)


def _tie_of(frame: Frame, ties: MemberTies) -> MemberTie | None:
    for tie, _ in ties:
        if frame.material == tie.material and (tie.kinds is None or frame.kind in tie.kinds):
            return tie
    return None


def _check_materials(model: Model, ties: MemberTies, findings: Findings) -> None:
    """Used or not, since one wrong unit is a sign of more."""
    for tie, ruleset in ties:
        for name, facts in model.materials[tie.material].items():
            for each in out_of_range(ruleset, tied(tie, facts), name):
                table, row = facts["at"]
                place = table.place("material", row)
                findings.add(
                    "material_out_of_range", table=place["table"], row=place["row"], **dict(each.parts)
                )


def _uncovered(frames: list[Frame], tie: MemberTie, ruleset: CompiledRuleset) -> Part:
    """They stay in the project without sizes or forces, so that it cannot pass while they are unchecked."""
    for frame in frames:
        what = " ".join(filter(None, [frame.material, frame.kind]))
        is_known = frame.material and (frame.kind or frame.material != tie.material)
        frame.gaps.append(note("no_ruleset", what=what) if is_known else note("kind_unknown"))
    blank: dict[str, str | None] = {heading(ruleset, name): None for name in tie.forces}
    table = table_of([{"id": frame.id, "frame_section": frame.section or None} | blank for frame in frames])
    entry = UNCOVERED_ENTRY.format(ruleset=ruleset.id)
    return Part(ruleset.id, UNCOVERED, entry, table, len(frames), has_loads=False)
