/*
 * Runs the steps of a calibration in order: load the run, match the measurements to its map, fit,
 * and write. It warns if the fit is no better than the simpler models.
 */
#include "src/cli/calibrate/calibrate.h"

#include "src/cli/calibrate/output.h"
#include "src/util/output/folder.h"

static void describe(struct calibration *calibration)
{
    const struct fit *fit = &calibration->fit;
    struct notes *notes = &calibration->notes;
    const double baseline_db = fit->error_db[fit_baseline(fit)];
    note_fact(notes, "Measurements", "%zu in %zu group(s), compared with the map at %g m",
              calibration->measurements.points.count, calibration->measurements.groups.count,
              calibration->run.map_height_m);
    note_fact(notes, "Fitted",
              "distance exponent %.2f (free space: 2), %.2f of the excess loss, and an offset for "
              "each group",
              fit->exponent, fit->scale);
    note_fact(notes, "Held out", "squares of %s, in %d folds",
              format_amount(fit->block_m, "m").text, FOLDS);
    note_fact(notes, "Calibrated", "%.2f dB RMS, cross-validated; %.2f dB with the offsets alone",
              fit->error_db[MODEL_CORRECTED], fit->error_db[MODEL_OFFSETS_ONLY]);
    note_fact(notes, "Log-distance", "%.2f dB RMS on the same folds, with %s", baseline_db,
              fit_baseline(fit) == MODEL_LOG_DISTANCE ? "one exponent"
                                                      : "an exponent for each group");
    if (!calibration->measurements.are_absolute)
        note_fact(notes, "Offset",
                  "level_db has no reference, so the map keeps its mean at the measured places");
    if (fit->error_db[MODEL_CORRECTED] >= baseline_db || fit->scale <= 0)
        note_warning(notes, "the run explains these measurements no better than distance alone; "
                            "check the sites, the heights and the layers");
    else if (fit->error_db[MODEL_CORRECTED] > fit->error_db[MODEL_OFFSETS_ONLY] + 0.1)
        note_warning(notes, "the fit does worse than offsets alone on the places held out, so the "
                            "measurements cover too little for it");
}

static bool calibrate(struct calibration *calibration, const char *run, const char *measurements,
                      const char *output, struct error *error)
{
    if (folder_would_replace(output, measurements))
        return fail_input(error,
                          "%s: this input has the name of a result in that folder; use another",
                          measurements);
    if (!stored_run_load(&calibration->run, run, error) ||
        !measurements_read(&calibration->measurements, measurements, &calibration->run,
                           &calibration->notes, error))
        return false;
    if (!fit_make(&calibration->fit, &calibration->measurements))
        return fail_input(
            error,
            "%s: %zu row(s) can be used, and a fit needs 10 or more that are spread over the map",
            measurements, calibration->measurements.points.count);
    describe(calibration);
    struct folder_claim claim;
    const bool ok =
        folder_claim(&claim, output, error) && calibration_write(calibration, output, error);
    folder_release(&claim);
    if (!ok)
        return false;
    note_fact(&calibration->notes, "Results", "%s/%s and %s", output,
              result_file_names[RESULT_CALIBRATED], result_file_names[RESULT_RESIDUALS_PICTURE]);
    return true;
}

bool calibrate_execute(const char *run, const char *measurements, const char *output, bool quiet,
                       struct error *error)
{
    struct calibration calibration = {0};
    const bool ok = calibrate(&calibration, run, measurements, output, error);
    notes_print(&calibration.notes, ok && !quiet ? stdout : NULL, stderr);
    fit_free(&calibration.fit);
    measurements_free(&calibration.measurements);
    stored_run_free(&calibration.run);
    notes_free(&calibration.notes);
    return ok;
}
