"""What must hold of any text at all: nothing raises, and every place lies in the text."""

from closedform.analysis.plan import Stage, stages
from closedform.core.tree import walk
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.comments import comment_edit
from closedform.render.diagnostics import diagnostics
from closedform.render.hover import hover, summary
from closedform.render.insertions import insertions
from closedform.render.json_facts import fact_json
from closedform.render.right_sides import copies
from closedform.render.source import source_text
from closedform.render.unicode import unicode
from closedform.workspace.files import UnreadableFile
from closedform.workspace.notebooks import Notebook


def check_format(text, form):
    if form != "notebook":
        check_reading(text, Language(form))
        return
    try:
        notebook = Notebook(text)
    except UnreadableFile:
        return
    for formula in check_reading(notebook.markdown, Language.MARKDOWN).formulas:
        assert_within(notebook.in_file(formula.span), text)


def check_reading(text, language):
    document = read(text, language)
    for placed in (*document.formulas, *document.statements, *document.mentions, *document.problems):
        assert_within(placed.span, text)
    for formula in document.formulas:
        assert formula.span.start <= formula.body.start <= formula.body.end <= formula.span.end
        for part in formula.parts:
            check_tree(part, text)
            unicode(part)
            for notation in (Language.LATEX, Language.TYPST):
                source_text(part, notation)
    for statement in document.statements:
        check_tree(statement.task.subject, text)
        hash(statement.task)
        hover(statement, [], pending=True)
        assert_within(comment_edit("ignore", statement, text, language).span, text)
    return document


def check_analysis(text, language):
    """Through every stage of the engine, and every view of the results."""
    from closedform.analysis import engine
    from closedform.analysis.facts import Fact, Verdict

    for statement in check_reading(text, language).statements:
        task = statement.task
        results = [result for stage in (*stages(task), Stage.PLOT) for result in engine.run(task, stage)]
        hover(statement, results, pending=False)
        summary(statement, results, whole=True)
        list(copies(task, results))
        for result in results:
            if isinstance(result, Fact | Verdict):
                fact_json(result, task)
        said = diagnostics(statement, results, text, language)
        fixes = [fix for diagnostic in said for fix in diagnostic.fixes]
        for placed in (*said, *fixes, *insertions(statement, results, text, language)):
            assert_within(placed.span, text)


def check_tree(root, text):
    for node in walk(root):
        if node.span is not None:
            assert_within(node.span, text)


def assert_within(span, text):
    assert 0 <= span.start <= span.end <= len(text), span
