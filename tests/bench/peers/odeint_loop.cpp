// Boost.odeint with std::array states and an inlined system, as its manual advises for small
// systems. An orbit that fails or takes more than max_steps leaves NaN.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>

#include "equations.h"

namespace odeint = boost::numeric::odeint;
using array = std::array<double, STATES>;
using vector = boost::numeric::ublas::vector<double>;
using matrix = boost::numeric::ublas::matrix<double>;

enum method { DOPRI5, FEHLBERG78, ROSENBROCK4 };

template <class Stepper, class System, class State>
static void integrate(Stepper stepper, System system, State y, const double *initial, double end,
                      int max_steps, double *out)
{
    std::copy_n(initial, STATES, y.begin());
    odeint::max_step_checker budget(max_steps);
    try {
        odeint::integrate_adaptive(stepper, system, y, 0.0, end, end * 1e-6,
                                   [&](const State &, double) { budget(); });
        std::copy(y.begin(), y.end(), out);
    } catch (const odeint::odeint_error &) {
        std::fill_n(out, STATES, NAN);
    }
}

extern "C" int solve(int chosen, const double *parameters, long count, const double *initial,
                     double end, double rtol, double atol, int max_steps, double *out)
{
    for (long set = 0; set < count; set++, out += STATES) {
        const double *p = parameters + set * PARAMETERS;
        auto system = [p](const auto &y, auto &f, double) { rates(&y[0], p, &f[0]); };
        auto derivative = [p](const vector &y, matrix &rows, double, vector &by_time) {
            jacobian(&y[0], p, &rows(0, 0));
            by_time.clear();
        };
        if (chosen == DOPRI5)
            integrate(odeint::make_controlled<odeint::runge_kutta_dopri5<array>>(atol, rtol),
                      system, array(), initial, end, max_steps, out);
        else if (chosen == FEHLBERG78)
            integrate(odeint::make_controlled<odeint::runge_kutta_fehlberg78<array>>(atol, rtol),
                      system, array(), initial, end, max_steps, out);
        else
            integrate(odeint::rosenbrock4_controller<odeint::rosenbrock4<double>>(atol, rtol),
                      std::make_pair(system, derivative), vector(STATES), initial, end, max_steps,
                      out);
    }
    return 0;
}
