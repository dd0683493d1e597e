"""`report.html`."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from eulynx_reports.evidence import Evidence


def report_html(evidence: Evidence) -> str:
    environment = Environment(loader=PackageLoader("eulynx_reports"), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("report.html").render(verdicts=evidence.verdicts)
