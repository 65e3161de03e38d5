"""A candidate as a list of steps, each with its own fit parameters, so that candidates can share steps."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sklearn import get_config
from sklearn.pipeline import Pipeline
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing

from matr._utils.pipelines import Estimator, Params, signature


@dataclass(frozen=True)
class Step:
    estimator: Estimator
    params: Params = field(default_factory=dict)  # for its fit

    @property
    def key(self) -> object:
        """Equal for steps that give the same output from the same data."""
        return signature(self.estimator), tuple((name, id(value)) for name, value in self.params.items())


def router(owner: object, candidates: list[Estimator]) -> MetadataRouter:
    """Return scikit-learn's description of how a search passes metadata on to its candidates."""
    mapping = MethodMapping()
    for method in "fit", "fit_predict":
        mapping.add(caller=method, callee="fit_predict")
    named = {f"candidate_{index}": candidate for index, candidate in enumerate(candidates)}
    return MetadataRouter(owner=type(owner).__name__).add(method_mapping=mapping, **named)


def steps_of(candidate: Estimator, params: Params) -> list[Step]:
    """Return the steps, with the clusterer last, and give each its share of a search's fit parameters."""
    if params and get_config()["enable_metadata_routing"]:
        routed = router(candidate, [candidate]).route_params(caller="fit", params=params)
        params = dict(routed["candidate_0"]["fit_predict"])
    return _flattened(candidate, params, "fit_predict")


def with_steps(candidate: Estimator, fitted: Iterator[Estimator]) -> Estimator:
    """Return the candidate with the `fitted` estimators in place of those that `steps_of` lists."""
    if _is_skipped(candidate):
        return candidate
    if not _is_plain_pipeline(candidate):
        return next(fitted)
    candidate.steps = [(name, with_steps(step, fitted)) for name, step in candidate.steps]
    return candidate


def _flattened(estimator: Estimator, params: Params, method: str) -> list[Step]:
    if _is_skipped(estimator):
        return []
    if not _is_plain_pipeline(estimator):
        return [Step(estimator, params)]
    *transformers, (last_name, last) = estimator.steps
    shares = _shares(estimator, params, method)
    steps = [step for name, each in transformers for step in _flattened(each, shares[name], "fit_transform")]
    return steps + _flattened(last, shares[last_name], method)


def _shares(pipeline: Pipeline, params: Params, method: str) -> dict[str, Params]:
    """Divide the parameters among the steps. Without routing, those that name no step go to the last."""
    shares: dict[str, Params] = {name: {} for name, _ in pipeline.steps}
    if params and get_config()["enable_metadata_routing"]:
        for name, by_method in process_routing(pipeline, method, **params).items():
            methods = [each for each in (method, "fit_transform", "fit") if by_method.get(each)]
            shares[name] = dict(by_method[methods[0]]) if methods else {}
        return shares
    for key, value in params.items():
        name, _, inner_key = key.partition("__")
        if not (inner_key and name in shares):
            name, inner_key = pipeline.steps[-1][0], key
        shares[name][inner_key] = value
    return shares


def _is_skipped(step: Estimator) -> bool:
    return step is None or isinstance(step, str)


def _is_plain_pipeline(estimator: Estimator) -> bool:
    """Tell whether fitting the steps in turn is all that it does. A subclass or a cache may do more."""
    return type(estimator) is Pipeline and estimator.memory is None and not estimator.transform_input
