"""A whole upload, or a form as a project of one member: summary, comparison and reports."""

import io
import zipfile
from pathlib import Path
from typing import Literal

import polars as pl
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from clausecheck.base.confinement import confined
from clausecheck.base.errors import InputError
from clausecheck.checking.grouping import RulesetResult
from clausecheck.checking.project import ProjectResult
from clausecheck.editions.moves import moves_between
from clausecheck.evaluate.arrays import Array
from clausecheck.model.status import Status
from clausecheck.report.book import title_block
from clausecheck.report.formats import format_of, render
from clausecheck.report.frames import member_frame
from clausecheck.report.imported import import_text, worded
from clausecheck.report.text import project_text
from clausecheck.report.wording import Wording
from clausecheck.workbench.fragments import fragments
from clausecheck.workbench.library_routes import Fragment
from clausecheck.workbench.member_routes import Held
from clausecheck.workbench.subjects import Subject, open_subject
from clausecheck.workbench.uploads import Uploads

router = APIRouter(prefix="/api", tags=["project"])
_MOST_ROWS = 500
_RANKS = {status.word: int(status) for status in Status}
_WORDS = {rank: word for word, rank in _RANKS.items()}


class Created(BaseModel):
    upload: str


class Summary(BaseModel):
    rulesets: list[str]
    html: str


@router.post("/uploads")
async def create_upload(uploads: Held) -> Created:
    return Created(upload=uploads.create())


@router.put("/uploads/{upload}", status_code=204)
async def add_file(upload: str, name: str, request: Request, uploads: Held) -> None:
    """The body is the file's content."""
    uploads[upload].add(name, await request.body())


@router.post("/summary")
def summary(subject: Subject, uploads: Held) -> Summary:
    """The counts and the members, the worst first."""
    say, imported = subject.wording, _import_notes(subject, uploads)
    result = open_subject(subject, uploads).result
    members = member_frame(result, say).sort(
        pl.col("status").cast(pl.String).replace_strict(_RANKS, return_dtype=pl.Int8),
        "ratio",
        descending=True,
        nulls_last=True,
    )
    notes = [(say("workbench_imported"), imported), (say("workbench_findings"), project_text(result, say))]
    rows, more = members.head(_MOST_ROWS).to_dicts(), max(len(members) - _MOST_ROWS, 0)
    html = fragments(say).summary(title_block(result, say), notes, rows, more)
    return Summary(rulesets=[group.ruleset.id for group in result.groups], html=str(html))


def _import_notes(subject: Subject, uploads: Uploads) -> str:
    if not (subject.upload and subject.editions):
        return ""
    say, (imported, project) = subject.wording, uploads[subject.upload].imported(subject.purpose.editions)
    if not imported.parts:
        raise InputError(
            "\n".join([say("import_nothing"), *(worded(note, say) for note in imported.findings.notes)])
        )
    with confined(project.parent):
        return import_text(imported, Path(project.name), say)


@router.post("/compare")
def compare(subject: Subject, edition: str, uploads: Held) -> Fragment:
    """The checks whose status or ratio moves when `edition` stands in."""
    say = subject.wording
    old, new = (open_subject(subject, uploads, stand_in).result for stand_in in (None, edition))
    moved = _moved(old, new, say)
    before, after = _notices(old, say), _notices(new, say)
    notices = [(at, text) for text, at in (before | after).items() if (text in before) != (text in after)]
    own = say.joined(list(dict.fromkeys(group.ruleset.id.partition("/")[0] for group in old.groups)))
    rows, more = moved.head(_MOST_ROWS).to_dicts(), max(len(moved) - _MOST_ROWS, 0)
    return Fragment(html=str(fragments(say).moves(own, edition, rows, more, notices, bool(subject.upload))))


def _notices(result: ProjectResult, say: Wording) -> dict[str, str]:
    return {
        say.label(notice): group.ruleset.id for group in result.groups for notice in group.ruleset.notices
    }


def _moved(old: ProjectResult, new: ProjectResult, say: Wording) -> pl.DataFrame:
    """The worst first."""
    frames = []
    for before in old.groups:
        after = _counterpart(before, new)
        checks = before.ruleset.checks | after.ruleset.checks
        for name, here, there in moves_between(before, after):
            if checks[name].kind in ("check", "scope"):
                columns = {"member": [before.ids[at] for at in here.tolist()]}
                frames.append(
                    pl.DataFrame(columns).with_columns(
                        *_states(before, name, here, ""),
                        *_states(after, name, there, "_new"),
                        check=pl.lit(name),
                        title=pl.lit(say.title(checks[name])),
                    )
                )
    if not frames:
        return pl.DataFrame()
    was, now = (pl.col(name).fill_null(Status.NOT_APPLICABLE.word) for name in ("status", "status_new"))
    shift = (pl.col("ratio") - pl.col("ratio_new")).abs().fill_null(0)
    worse = pl.max_horizontal(each.replace_strict(_RANKS, return_dtype=pl.Int8) for each in (was, now))
    return pl.concat(frames).sort(worse, was != now, shift, descending=True, maintain_order=True)


def _counterpart(group: RulesetResult, new: ProjectResult) -> RulesetResult:
    """The same ruleset, or the namesake that stood in for it."""
    own = group.ruleset.id
    namesakes = [each for each in new.groups if Path(each.ruleset.id).name == Path(own).name]
    return max(namesakes, key=lambda each: each.ruleset.id == own, default=group)


def _states(group: RulesetResult, name: str, members: Array, suffix: str) -> list[pl.Expr]:
    status, ratio = pl.lit(None, pl.String), pl.lit(None, pl.Float64)
    if column := group.columns.get(name):
        status = pl.lit(pl.Series(column.status[members])).replace_strict(_WORDS, return_dtype=pl.String)
        ratio = pl.lit(pl.Series(column.ratio[members], nan_to_null=True))
    return [status.alias(f"status{suffix}"), ratio.alias(f"ratio{suffix}")]


@router.post("/report", response_class=Response)
def report(subject: Subject, kind: Literal["pdf", "html", "xlsx", "csv", "json"], uploads: Held) -> Response:
    """What `check --out` writes."""
    name = Path(f"report.{kind}")
    return _download(
        str(name), render(format_of(name), open_subject(subject, uploads).result, subject.wording)
    )


@router.post("/imported", response_class=Response)
def imported_project(subject: Subject, uploads: Held) -> Response:
    """The project and the tables that an export became, zipped, for the bars to be filled in."""
    if not (subject.upload and _import_notes(subject, uploads)):
        raise InputError("this is not an analysis export")
    folder, packed = uploads[subject.upload].imported(subject.purpose.editions)[1].parent, io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
    return _download("project.zip", packed.getvalue())


def _download(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type="application/octet-stream")
