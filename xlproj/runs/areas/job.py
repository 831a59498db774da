"""The main job: two censuses of small areas and a projection of their parents."""

from collections.abc import Sequence

from xlproj.inputs.tables.measures import MeasureTable
from xlproj.inputs.tables.movers import Movers
from xlproj.inputs.tables.origins import Origins
from xlproj.inputs.tables.table import PopulationTable
from xlproj.runs.areas.area_job import AreaJob
from xlproj.runs.areas.area_methods import plan_for
from xlproj.runs.areas.censuses import join_censuses
from xlproj.runs.areas.intervals import with_intervals
from xlproj.runs.areas.parents import ParentTable
from xlproj.runs.areas.structural import structural_method
from xlproj.runs.backtest.hindcast import own_error_bands
from xlproj.runs.declarations.settings import AreaSettings
from xlproj.runs.results.result import Result, given


def project_areas(
    census: Sequence[PopulationTable],
    parent: PopulationTable,
    settings: AreaSettings,
    origins: Origins | None = None,
    indicators: MeasureTable | None = None,
    movers: Movers | None = None,
) -> Result:
    """Project every area of the latest census, with an interval for its total."""
    job = AreaJob(join_censuses(census, settings.state), ParentTable(parent), settings, origins)
    totals = structural_method(settings.method, job, indicators, movers)
    projected = job.run(plan_for(settings.method, settings.ages, settings.birth_age, totals))
    inputs = [*census, parent, *given(origins, indicators, movers)]
    result = job.result("project", projected, inputs)
    return with_intervals(result, job, projected, own_error_bands(job))
