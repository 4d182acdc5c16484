"""The result of `diff` as one page that works offline."""

import re

from markupsafe import Markup

from clausecheck.editions.difference import Difference
from clausecheck.editions.pair import Side
from clausecheck.model.ruleset import Check, Definition, Value
from clausecheck.report import changes, changes_text
from clausecheck.report.html import environment, formula_html, stylesheet
from clausecheck.report.wording import Wording


def difference_html(difference: Difference, say: Wording) -> str:
    def typeset(side: Side, definition: Definition) -> Markup | None:
        """What the formula alone does not say, such as a range or a condition, is in the text below it."""
        is_computed = isinstance(definition, Check) or (
            isinstance(definition, Value) and not definition.is_input
        )
        return (
            Markup(formula_html(definition.formula, side.ruleset, say))
            if is_computed and definition.formula
            else None
        )

    sides = (side for comparison in difference.comparisons for side in comparison.pair.sides)
    return (
        environment(say)
        .get_template("changes.html")
        .render(
            difference=difference,
            editions=list(dict.fromkeys(filter(None, (changes.edition_text(side, say) for side in sides)))),
            warnings=changes.load_warnings(difference, say)
            + (difference.impact.warnings if difference.impact else []),
            records=changes,
            words=changes_text,
            typeset=typeset,
            split_words=re.compile(r"([^\W\d_]+(?: [^\W\d_]+)*)").split,
            style=Markup(stylesheet()),
        )
    )
