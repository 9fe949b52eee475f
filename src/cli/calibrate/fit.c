/*
 * Every model is a ridge regression on the difference from the prediction, solved by its normal
 * equations. Errors are estimated by spatial block cross-validation.
 */
#include "src/cli/calibrate/fit.h"

#include <assert.h>
#include <stdlib.h>

enum { BLOCKS_ACROSS = 6, MIN_POINTS = 10, NO_FOLD = -1, MAX_TERMS = 4 };

/*
 * These are the first unknowns. After them come an offset for each group, and then a slope for
 * each.
 */
enum { UNKNOWN_OFFSET, UNKNOWN_SLOPE, UNKNOWN_SCALE, UNKNOWN_GROUPS };

/*
 * Every unknown is a change from the prediction, and the ridge penalty draws it towards zero with
 * the weight of this many points. That fixes those that the data leave open, and hardly moves the
 * rest.
 */
static const double offset_ridge = 1e-3, slope_ridge = 1;

/*
 * This is one point's equation: the sum of the terms times their unknowns is the loss minus
 * `base_db`.
 */
struct equation {
    double base_db;
    int count;
    size_t unknowns[MAX_TERMS];
    double terms[MAX_TERMS];
};

struct regression {
    const struct fit *fit;
    const struct measurements *measurements;
    enum model model;
    double *solution;
};

static void add_term(struct equation *equation, size_t unknown, double term)
{
    equation->unknowns[equation->count] = unknown;
    equation->terms[equation->count++] = term;
}

static struct equation equation_of(const struct regression *regression,
                                   const struct measurement *point)
{
    const enum model model = regression->model;
    const double distance_db = 10 * log10(point->range_m / regression->fit->reference_m);
    struct equation equation = {.base_db = point->predicted_db -
                                           (model >= MODEL_LOG_DISTANCE ? point->excess_db : 0)};
    add_term(&equation, UNKNOWN_OFFSET, 1);
    add_term(&equation, UNKNOWN_GROUPS + point->group, 1);
    if (model != MODEL_OFFSETS_ONLY)
        add_term(&equation, UNKNOWN_SLOPE, distance_db);
    if (model == MODEL_CORRECTED)
        add_term(&equation, UNKNOWN_SCALE, point->excess_db);
    if (model == MODEL_LINE_FOR_EACH_GROUP)
        add_term(&equation, UNKNOWN_GROUPS + regression->measurements->groups.count + point->group,
                 distance_db);
    return equation;
}

/* Solves by Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting. */
static void solve(double *matrix, double *values, size_t size)
{
    for (size_t pivot = 0; pivot < size; pivot++) {
        for (size_t row = 0; row < size; row++) {
            const double factor = matrix[row * size + pivot] / matrix[pivot * size + pivot];
            if (row == pivot || factor == 0)
                continue;
            for (size_t column = pivot; column < size; column++)
                matrix[row * size + column] -= factor * matrix[pivot * size + column];
            values[row] -= factor * values[pivot];
        }
    }
    for (size_t i = 0; i < size; i++)
        values[i] /= matrix[i * size + i];
}

/* Fits a model to all points outside the fold `held_out`. The caller frees the solution. */
static struct regression regress(const struct fit *fit, const struct measurements *measurements,
                                 enum model model, int held_out)
{
    const size_t groups = measurements->groups.count, size = UNKNOWN_GROUPS + 2 * groups;
    const struct regression regression = {fit, measurements, model, allocate(size, sizeof(double))};
    double *matrix = allocate(size * size, sizeof *matrix);
    for (size_t i = 0; i < size; i++) {
        const bool is_offset = i >= UNKNOWN_GROUPS && i < UNKNOWN_GROUPS + groups;
        matrix[i * size + i] = i == UNKNOWN_OFFSET ? offset_ridge * offset_ridge
                               : is_offset         ? offset_ridge
                                                   : slope_ridge;
    }
    for (size_t i = 0; i < measurements->points.count; i++) {
        const struct measurement *point = &measurements->points.items[i];
        const struct equation e = equation_of(&regression, point);
        for (int a = 0; fit->folds[i] != held_out && a < e.count; a++) {
            regression.solution[e.unknowns[a]] += e.terms[a] * (point->measured_db - e.base_db);
            for (int b = 0; b < e.count; b++)
                matrix[e.unknowns[a] * size + e.unknowns[b]] += e.terms[a] * e.terms[b];
        }
    }
    solve(matrix, regression.solution, size);
    free(matrix);
    return regression;
}

static double predict(const struct regression *regression, const struct measurement *point)
{
    const struct equation equation = equation_of(regression, point);
    double loss_db = equation.base_db;
    for (int i = 0; i < equation.count; i++)
        loss_db += equation.terms[i] * regression->solution[equation.unknowns[i]];
    return loss_db;
}

/*
 * Nearby points have correlated errors, so whole squares are held out, and no two that touch are in
 * one fold. Returns false if all points fall into one fold.
 */
static bool assign_folds(struct fit *fit, const struct measurements *measurements)
{
    const struct measurement *points = measurements->points.items;
    const struct rectangle extent = measurements->extent;
    fit->block_m = fmax(extent.to[X] - extent.from[X], extent.to[Y] - extent.from[Y]) /
                   BLOCKS_ACROSS * (1 + 1e-9);
    bool differ = false;
    for (size_t i = 0; fit->block_m > 0 && i < measurements->points.count; i++) {
        const int column = (int)((points[i].at_m[X] - extent.from[X]) / fit->block_m);
        const int row = (int)((points[i].at_m[Y] - extent.from[Y]) / fit->block_m);
        fit->folds[i] = (column + 2 * row) % FOLDS;
        differ |= fit->folds[i] != fit->folds[0];
    }
    return differ;
}

static void cross_validate(struct fit *fit, const struct measurements *measurements,
                           enum model model)
{
    const size_t count = measurements->points.count;
    double *held_out_db = fit->held_out_db[model] = allocate(count, sizeof *held_out_db),
           squares = 0;
    for (int fold = 0; fold < FOLDS; fold++) {
        const struct regression regression = regress(fit, measurements, model, fold);
        for (size_t i = 0; i < count; i++) {
            if (fit->folds[i] != fold)
                continue;
            held_out_db[i] = predict(&regression, &measurements->points.items[i]);
            squares += pow(held_out_db[i] - measurements->points.items[i].measured_db, 2);
        }
        free(regression.solution);
    }
    fit->error_db[model] = sqrt(squares / (double)count);
}

bool fit_make(struct fit *fit, const struct measurements *measurements)
{
    const size_t count = measurements->points.count;
    *fit = (struct fit){.folds = allocate(count, sizeof *fit->folds),
                        .offsets_db = allocate(measurements->groups.count, sizeof(double))};
    if (count < MIN_POINTS || !assign_folds(fit, measurements))
        return false;
    double logarithms = 0, squares = 0;
    for (size_t i = 0; i < count; i++)
        logarithms += log(measurements->points.items[i].range_m);
    fit->reference_m = exp(logarithms / (double)count);
    for (int model = 0; model < MODELS; model++)
        cross_validate(fit, measurements, model);

    const struct regression all = regress(fit, measurements, MODEL_CORRECTED, NO_FOLD);
    fit->exponent = 2 + all.solution[UNKNOWN_SLOPE];
    fit->scale = 1 + all.solution[UNKNOWN_SCALE];
    for (size_t i = 0; i < measurements->groups.count; i++)
        fit->offsets_db[i] = all.solution[UNKNOWN_OFFSET] + all.solution[UNKNOWN_GROUPS + i];
    for (size_t i = 0; i < count; i++)
        squares += pow(predict(&all, &measurements->points.items[i]) -
                           measurements->points.items[i].measured_db,
                       2);
    fit->fitted_error_db = sqrt(squares / (double)count);
    free(all.solution);
    return true;
}

void fit_free(struct fit *fit)
{
    for (int model = 0; model < MODELS; model++)
        free(fit->held_out_db[model]);
    free(fit->offsets_db);
    free(fit->folds);
}

double fit_correction_db(const struct fit *fit, double range_m, double excess_db)
{
    assert(fit->reference_m > 0);
    return 10 * (fit->exponent - 2) * log10(range_m / fit->reference_m) +
           (fit->scale - 1) * excess_db;
}

enum model fit_baseline(const struct fit *fit)
{
    return fit->error_db[MODEL_LINE_FOR_EACH_GROUP] < fit->error_db[MODEL_LOG_DISTANCE]
               ? MODEL_LINE_FOR_EACH_GROUP
               : MODEL_LOG_DISTANCE;
}
