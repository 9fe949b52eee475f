/* What is added to path loss: the directions in which antennas are read, and who interferes. */
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(link_budget);

/* This is the parabola of 3GPP TR 36.814, for a beam that is 10 degrees wide. */
static double beam_db(double slope)
{
    return -12 * pow(atan(slope) * 180 / M_PI / 10, 2);
}

Test(link_budget, both_ends_look_at_the_ridge_between_them_over_a_curved_earth)
{
    write_file("ridge.csv", "distance_m,elevation_m\n0,0\n400,0\n500,50\n600,0\n2000,0\n");
    run_scene(
        "frequency: 30 MHz\ncell: 20\nmap: off\nterrain: {profile: ridge.csv}\nk_factor: 0.1\n"
        "transmitters: [{x: 0, height: 10, pattern: sector, gain: 0, azimuth: 90}]\n"
        "receivers: [{x: 2000, height: 5, pattern: sector, gain: 0, azimuth: 270},\n"
        "  {x: 300, height: 40, pattern: sector, gain: 0, azimuth: 270, tilt: 3}]\n",
        "");
    const double *sent_db = csv_column("receivers.csv", "transmit_gain_db").values,
                 *received_db = csv_column("receivers.csv", "receive_gain_db").values;
    const double diameter_m = 2 * 0.1 * 6371e3;
    expect_near(sent_db[0], beam_db(40.0 / 500 - 500 / diameter_m), 0.015);
    expect_near(received_db[0], beam_db(45.0 / 1500 - 1500 / diameter_m), 0.01);
    expect_near(sent_db[1], beam_db(30.0 / 300 - 300 / diameter_m), 0.01);
    expect_near(received_db[1], beam_db(tan(atan(-0.1 - 300 / diameter_m) + 3 * M_PI / 180)), 0.01);
}

Test(link_budget, the_maps_hold_each_antennas_gain_towards_each_pixel)
{
    run_scene("frequency: 433 MHz\ncell: 10\narea: {center: {x: 0, y: 0}, size: [310, 210, 6]}\n"
              "map: {height: 0}\npolarization: horizontal\n"
              "transmitters: [{x: -100, y: 0, height: 0, power: -99, gain: 4},\n"
              "  {x: 0, y: 20, height: 0, pattern: dipole, azimuth: 15}]\n",
              "");
    const struct raster fixed = read_raster("out/antenna_gain.tif", 1),
                        dipole = read_raster("out/antenna_gain.tif", 2),
                        power = read_raster("out/coverage.tif", 1);
    const double gain_db = 2.15 + 10 * log10(2.0 / 3); /* at 60 degrees from the dipole's axis */
    expect_near(raster_at(&fixed, 60, 80), 4, 0);
    expect_near(raster_at(&dipole, 60, 80), gain_db, 0.01);
    expect_near(raster_at(&power, 60, 80), 30 + gain_db - friis_loss_db(hypot(60, 60), 433e6), 0.2);
    expect_near(raster_at(&dipole, 60, -40), 2.15 + 20 * log10(cos(M_PI / 4 * sqrt(3)) / 0.5),
                0.01);
}

Test(link_budget, the_points_of_a_track_do_not_interfere)
{
    write_file("walk.csv", "x,y\n100,0\n100,60\n");
    run_scene("frequency: 433 MHz\ncell: 10\nmap: off\nreceivers: [{x: 0, y: 0, height: 2}]\n"
              "transmitters: {track: walk.csv, height: 2}\n",
              "");
    expect_near(csv_column("receivers.csv", "sinr_db").values[0],
                30 - friis_loss_db(100, 433e6) + 110, 0.2);
}

/* A ridge 25 m high lies in the north-west only. Its flat top starts 150 m north of the mast. */
static double ridge_m(double x_m, double y_m)
{
    return x_m < -20 ? fmin(fmax(30 - 0.5 * fabs(y_m - 160), 0), 25) : 0;
}

Test(link_budget, the_horizon_is_that_of_each_links_own_bearing)
{
    write_grid("ridge.asc", 130, 130, 5, ridge_m);
    run_scene("frequency: 10 MHz\ncell: 40\nmap: off\nterrain: {file: ridge.asc}\nk_factor: 1e9\n"
              "transmitters: [{x: 0, y: 0, height: 5, pattern: sector, gain: 0, beamwidth: 360, "
              "front_to_back: 60}]\n"
              "receivers: [{x: -225, y: 300, height: 5}, {x: 225, y: 300, height: 5}, {x: -225, y: "
              "-300, height: 5}]\n",
              "");
    const double *sent_db = csv_column("receivers.csv", "transmit_gain_db").values;
    const double turn = atan2(3, 4) / (2 * M_PI);
    expect_near(sent_db[0], beam_db(20 / (150 / 0.8)) - 12 * turn * turn, 0.3);
    expect_near(sent_db[1], -12 * turn * turn, 0.01);
    expect_near(sent_db[2], -12 * pow(0.5 - turn, 2), 0.01);
}
