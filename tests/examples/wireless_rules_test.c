/*
 * The rules of the wireless model on two or three nodes, where each outcome can be worked out from
 * the times of IEEE 802.15.4 and the law of distance.
 */
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(wireless_rules);

/* In ms: a packet of 83 bytes has 17 more on the air, and an acknowledgement has 11, at 250 kbit/s.
 */
static const double frame_ms = 3.2, ack_ms = 0.352, listening_ms = 0.128, turnaround_ms = 0.192;

/* The receiver b stands at the origin. Unless the options say so, nobody backs off. */
static int run_line(double a_m, double c_m, const char *flows, const char *options)
{
    write_file("sites.csv", text("name,x,y\nb,0,0\na,%g,%g\nc,%g,%g\n", 0.6 * a_m, 0.8 * a_m,
                                 0.6 * c_m, 0.8 * c_m));
    write_file("traffic.csv", text("source,destination,interval,start\n%s", flows));
    return shell(model_command(0, "wireless",
                               text("--sites sites.csv --traffic traffic.csv --bytes 83 --end 10 "
                                    "--least-exponent 0 --threads 1 %s",
                                    options)));
}

static double flow(int index, const char *name)
{
    return csv_column("flows.csv", name).values[index];
}

Test(wireless_rules, a_link_ends_at_the_range_and_takes_its_time_of_flight)
{
    cr_expect_eq(run_line(101, 900, "a,b,1,0", ""), 2);
    cr_assert_eq(run_line(299792, 9e6, "a,b,0.1,4.95", "--range 300000"), 0);
    const double delay_ms = 1 + listening_ms + turnaround_ms + 1 + frame_ms;
    expect_near(flow(0, "mean_delay_ms"), delay_ms, 1e-4);
    expect_near(model_total("mean_delay_s"), delay_ms / 1000, 1e-7);
    expect_near(flow(0, "throughput_bit_s"), 51 * 83 * 8 / 5.05, 1e-6);
    cr_expect(flow(0, "no_answer") == 0 && flow(0, "delivery") == 1);

    /* A first back-off is from 0 to 7 slots of 0.32 ms. */
    cr_assert_eq(run_line(99, 900, "a,b,0.01,0", "--least-exponent 3"), 0);
    expect_near(flow(0, "mean_delay_ms"), delay_ms - 1 + 3.5 * 0.32, 0.08);
}

Test(wireless_rules, a_matrix_gives_a_link_only_where_both_ways_are_strong_enough)
{
    write_file("matrix.csv", "site,a,b,c\na,,100,104\nb,100,,100\nc,106,100,\n");
    write_file("traffic.csv", "source,destination\na,c\n");
    for (int power = 10; power <= 11; power++) {
        run_model(0, "wireless",
                  text("--matrix matrix.csv --traffic traffic.csv --threads 1 --power %d", power));
        expect_near(flow(0, "hops"), power == 10 ? 2 : 1, 0);
    }
}

/* From 50 m, a signal is 30 log(90 / 50) = 7.66 dB stronger than from 90 m. */
Test(wireless_rules, the_stronger_frame_survives_by_the_capture_ratio_and_the_others_are_retried)
{
    const char *both = "a,b,1,0\nc,b,1,0";
    cr_assert_eq(run_line(-50, 90, both, "--sense 0 --retries 0 --capture 7.5"), 0);
    cr_expect(flow(0, "delivered") == 10 && flow(1, "delivered") == 0 &&
              flow(1, "no_answer") == 10);
    expect_near(model_total("delivery"), 0.5, 0);
    cr_assert_eq(run_line(-50, 90, both, "--sense 0 --retries 2 --capture 7.8"), 0);
    cr_expect(flow(0, "delivered") == 0 && flow(0, "no_answer") == 10 &&
              flow(0, "collisions") == 30);
}

/*
 * The signal of a is 7.66 dB under the sensitivity at c, and lasts until 4.52 ms. From 3 ms on, c
 * senses the channel every 0.128 ms, and so finds it busy 11 times.
 */
Test(wireless_rules, a_sender_defers_to_what_it_senses_as_often_as_it_may)
{
    const char *both = "a,b,1,0\nc,b,1,0.002";
    cr_assert_eq(run_line(-90, 90, both, "--sense 7.8 --most-exponent 0 --retries 0 --backoffs 10"),
                 0);
    cr_expect(flow(0, "delivered") == 10 && flow(1, "channel_busy") == 10);
    cr_assert_eq(run_line(-90, 90, both, "--sense 7.8 --most-exponent 0 --retries 0 --backoffs 11"),
                 0);
    cr_expect(flow(0, "delivered") == 10 && flow(1, "channel_busy") == 0);
    cr_assert_eq(run_line(-90, 90, both, "--sense 7.5 --most-exponent 0 --retries 0 --backoffs 10"),
                 0);
    cr_expect(flow(0, "delivered") == 0 && flow(1, "channel_busy") == 0);

    /* Windows of 1, 2 and 4 slots of 1 ms outlast the frame unless the draws sum to at most 1. */
    cr_assert_eq(run_line(-90, 90, "a,b,0.02,0\nc,b,0.02,0.002",
                          "--sense 7.8 --slot 0.001 --retries 0 --backoffs 2"),
                 0);
    expect_near(flow(1, "channel_busy") / 500, 3.0 / 8, 0.07);
}

Test(wireless_rules, a_saturated_link_sends_a_frame_for_each_exchange_and_drops_the_rest)
{
    cr_assert_eq(run_line(50, 900, "a,b,0.001,0", "--buffer 4"), 0);
    const double exchange_ms = listening_ms + 2 * turnaround_ms + frame_ms + ack_ms;
    expect_near(flow(0, "delivered"), 10000 / exchange_ms, 2);
    expect_near(flow(0, "buffer_full"), 10000 - 10000 / exchange_ms, 7);
    expect_near(flow(0, "mean_delay_ms"), 0.5 + 4 * exchange_ms - turnaround_ms - ack_ms, 0.1);
}

/* c starts to send just as b acknowledges, and garbles that at a, which then sends its frame again.
 */
Test(wireless_rules, a_frame_whose_acknowledgement_was_lost_is_delivered_once)
{
    cr_assert_eq(
        run_line(90, 180, "a,b,1,0\nc,a,1,0.002", "--sense 0 --most-exponent 0 --backoffs 99"), 0);
    cr_expect(flow(0, "collisions") >= 10 && flow(0, "delivered") == 10);
}
