/*
 * Tests the partitioning, the lookahead and the parallelism report of networks through the wireless
 * model, and that model's delays and collisions against values worked out from its parameters.
 */
#include "base/numbers.h"
#include "tests/support/models.h"

#include <jansson.h>

PROGRAM_SUITE(wireless);

/* A worker fails the run if an event reaches it before its safe time. */
Test(wireless, every_mode_keeps_its_bounds_and_has_the_sequential_result)
{
    static const struct {
        int ranks;
        const char *options;
    } mixes[] = {
        {0, "--threads 3 --sync conservative"},
        {2, "--threads 2 --sync conservative --mapping round-robin"},
        {3, "--threads 1 --sync null"},
        {2, "--threads 1 --sync optimistic --balance off"},
        {0, "--threads 2 --sync mixed"},
    };
    for (int channels = 1; channels <= 3; channels += 2) {
        const char *size = text("--nodes 120 --flows 25 --end 0.6 --channels %d", channels);
        run_model(0, "wireless", text("%s --check", size));
        const char *checksum = summary_checksum(), *flows = read_file("out/flows.csv");
        cr_assert(model_total("delivered") > 30 && model_total("collisions") > 0);
        for (size_t i = 0; i < COUNT_OF(mixes); i++) {
            run_model(mixes[i].ranks, "wireless", text("%s %s", size, mixes[i].options));
            cr_expect_str_eq(summary_checksum(), checksum, "%s", mixes[i].options);
            cr_expect_str_eq(read_file("out/flows.csv"), flows);
            cr_expect_gt(summary_number("remote"), 0);
        }
    }
}

/* With a delay, each round takes long enough for a worker to use all of its window. */
Test(wireless, channels_are_cut_apart_and_the_derived_lookahead_needs_fewer_rounds)
{
    const char *options =
        "--nodes 200 --flows 30 --end 0.4 --threads 1 --sync conservative --delay 0.0001";
    run_model(2, "wireless", text("%s --window fixed", options));
    const double rounds = summary_number("gvt_rounds");
    run_model(2, "wireless", options);
    cr_expect_lt(summary_number("gvt_rounds"), 0.7 * rounds);
    cr_expect_lt(summary_number("remote_share"), 0.02);
}

static void run_three(const char *options)
{
    write_file("sites.csv", "name,x,y,channels\na,0,0,1\nb,90,0,1 2\nc,180,0,1\nd,180,10,2\n");
    run_model(0, "wireless", text("--sites sites.csv --traffic traffic.csv --end 10 %s", options));
}

Test(wireless, an_idle_route_delivers_all_in_the_time_that_its_steps_take)
{
    write_file("traffic.csv", "name,source,destination,interval,bytes,start\n=1+1,a,d,0.01,83,0\n");
    run_three("--least-exponent 0");
    const double hop_ms = 1 + 0.128 + 0.192 + 8 * 100 / 250.0;
    cr_expect_eq(csv_column("flows.csv", "hops").values[0], 2);
    cr_expect_float_eq(csv_column("flows.csv", "mean_delay_ms").values[0], 2 * hop_ms, 0.001);
    cr_expect_eq(csv_column("flows.csv", "delivered").values[0], 1000);
    cr_expect_float_eq(csv_column("flows.csv", "throughput_bit_s").values[0], 83 * 800, 1e-6);
    expect_in_file("out/flows.csv", "\n'=1+1,a,d,");
    expect_in_file("out/delay.svg", "</svg>");
}

Test(wireless, hidden_senders_collide_unless_they_sense_each_other_or_use_two_channels)
{
    write_file("traffic.csv", "source,destination,interval,start\na,b,0.02,0\nc,b,0.02,0\n");
    run_three("--sense 0");
    const double hidden = model_total("collisions");
    cr_expect(hidden > 1000 && model_total("delivery") < 0.7);
    run_three("--sense 9");
    cr_expect(model_total("collisions") < hidden / 3 && model_total("delivery") > 0.95);
    write_file("traffic.csv", "source,destination,interval,start\na,b,0.02,0\nd,b,0.02,0\n");
    run_three("--sense 0");
    cr_expect_eq(model_total("collisions"), 0);
}

Test(wireless, packets_cross_the_hill_by_its_router)
{
    cr_assert_eq(shell(text("BUILD='%s' '%s' . --threads 2 --sync conservative && mv network out",
                            test_program(".."), source_file("examples/wireless/hill/run.sh"))),
                 0, "%s", read_file("log"));
    const struct column_values hops = csv_column("flows.csv", "hops"),
                               delivery = csv_column("flows.csv", "delivery");
    for (int i = 0; i < 6; i++)
        cr_expect(hops.values[i] == (i < 4 ? 1 : 2) && delivery.values[i] > 0.9, "flow %d", i);
    cr_expect_gt(summary_number("remote"), 0, "each side of the hill has a thread");

    cr_expect_eq(
        shell(model_command(2, "wireless",
                            text("--parameters '%s' --matrix links/link_matrix.csv --power=-25",
                                 source_file("examples/wireless/hill/network.yaml")))),
        2);
    expect_in_file("log",
                   "traffic.csv:2: the flow west chatter from 'west1' to 'west3' has no route");
}

Test(wireless, finer_levels_find_more_parallel_events)
{
    run_model(
        0, "wireless",
        text("--parameters '%s' --parallelism", source_file("examples/wireless/paper/four.yaml")));
    json_t *summary = json_load_file("out/summary.json", 0, NULL);
    double event = 0, node = 0, group = 0;
    int groups = 0;
    cr_assert_eq(json_unpack(summary, "{s{s{sF} s{sF} s{sF si}}}", "parallelism", "event", "share",
                             &event, "node", "share", &node, "group", "share", &group, "units",
                             &groups),
                 0);
    cr_expect(groups == 2 && 0 < group && group < node && node < event && event < 1);
    json_decref(summary);

    /* Two pairs out of each other's range share nothing, and have as many events. */
    write_file("sites.csv", "name,x,y\na,0,0\nb,50,0\nc,900,0\nd,950,0\n");
    write_file("traffic.csv", "source,destination,start\na,b,0\nc,d,0.1\n");
    run_model(0, "wireless", "--sites sites.csv --traffic traffic.csv --parallelism");
    expect_in_file("log", "in parallel (100.0%) among 2 groups");
}
