"""The same fits in other packages. Each takes (times, failed) and returns the two estimates."""

import autograd.numpy as anp
import predictr
import surpyval
from lifelines import WeibullFitter
from lifelines.fitters import ParametricUnivariateFitter
from reliability.Fitters import Fit_Weibull_2P
from scipy import stats

# No peer has the generalized exponential by name. It is an exponentiated Weibull of shape 1.


def surpyval_generalized(times, failed):
    scale, _, shape = surpyval.ExpoWeibull.fit(x=times, c=1 - failed, fixed={"beta": 1}).params
    return shape, 1 / scale


def scipy_generalized(times, failed):
    data = stats.CensoredData.right_censored(times, ~failed)
    shape, _, _, scale = stats.exponweib.fit(data, fc=1, floc=0)
    return shape, 1 / scale


class GeneralizedFitter(ParametricUnivariateFitter):
    _fitted_parameter_names = ["shape_", "rate_"]

    def _cumulative_hazard(self, params, times):
        shape, rate = params
        return -anp.log1p(-((-anp.expm1(-rate * times)) ** shape))


def lifelines_generalized(times, failed):
    fitted = GeneralizedFitter().fit(times, failed, initial_point=anp.array([1, 1 / times.mean()]))
    return fitted.shape_, fitted.rate_


def surpyval_weibull(times, failed):
    return surpyval.Weibull.fit(x=times, c=1 - failed).params[::-1]


def scipy_weibull(times, failed):
    data = stats.CensoredData.right_censored(times, ~failed)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    return shape, scale


def lifelines_weibull(times, failed):
    fitted = WeibullFitter().fit(times, failed)
    return fitted.rho_, fitted.lambda_


def reliability_weibull(times, failed):
    quiet = {"show_probability_plot": False, "print_results": False}
    fitted = Fit_Weibull_2P(failures=times[failed], right_censored=times[~failed], **quiet)
    return fitted.beta, fitted.alpha


def predictr_weibull(times, failed):
    analysis = predictr.Analysis(df=times[failed].tolist(), ds=times[~failed].tolist())
    analysis.mle()
    return analysis.beta, analysis.eta


GENERALIZED = {
    "surpyval": surpyval_generalized,
    "SciPy": scipy_generalized,
    "lifelines": lifelines_generalized,
}
WEIBULL = {
    "surpyval": surpyval_weibull,
    "SciPy": scipy_weibull,
    "lifelines": lifelines_weibull,
    "reliability": reliability_weibull,
    "predictr": predictr_weibull,
}
