"""Text in, results out, without the worker pool."""

from closedform.analysis import engine
from closedform.analysis.facts import Fact, Finding, Verdict
from closedform.analysis.plan import Stage
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.proofs import proof_insertion
from closedform.workspace.cache import Cache
from closedform.workspace.configuration import Configuration
from closedform.workspace.snapshot import Snapshot


def analysed(text, only=None, language=Language.LATEX, verify=True, strict=False, proofs=True):
    """The document's snapshot, with its work done."""
    snapshot = Snapshot(text, read(text, language), Cache(), Configuration(strict=strict))
    for entry in snapshot.entries:
        for stage in entry.stages(only):
            if proofs or stage is not Stage.PROVE:
                entry.analysis.record(stage, engine.run(entry.statement.task, stage, verify=verify))
    return snapshot


def analyse(text, only=None, language=Language.LATEX, verify=True):
    """Each statement of the document with its results, which for a claim are those that the judge leaves."""
    return [(e.statement, e.results(only)) for e in analysed(text, only, language, verify).entries]


def facts(text, kind, subject=None, **options):
    """The facts of one kind, about one name or about all."""
    return [
        result
        for statement, results in analyse(text, kind, **options)
        if subject is None or getattr(statement.task.subject, "name", None) == subject
        for result in results
        if isinstance(result, Fact) and result.kind == kind
    ]


def verdicts(text, **options):
    """The final status of each claim."""
    found = (
        [r for r in results if isinstance(r, Verdict)] for _, results in analyse(text, "claim", **options)
    )
    return [str(each[-1].status) for each in found if each]


def with_proof(text, language=Language.LATEX):
    """The document after "Insert proof" on the first claim that offers it."""
    offers = (proof_insertion(s, results, text, language) for s, results in analyse(text, "claim", language))
    _, span, proof = next(filter(None, offers))
    return text[: span.start] + proof + text[span.end :]


def findings(text, **options):
    return [r for _, results in analyse(text, "claim", **options) for r in results if isinstance(r, Finding)]
