/*
 * Clients write blocks of many sizes to storage servers, until one server is full. The run keeps a
 * log of the completed writes. It shows two types of process, messages whose size is given at the
 * send, committed output, and a stop.
 *
 * Each server is a process, followed by some clients. A client may write to any server.
 */
#include <ebbwave.h>
#include <math.h>

enum { MAX_BLOCK_BYTES = 1 << 16 };
enum { SERVER, CLIENT, TYPES };
enum { WRITES, STORED_BYTES };

static double servers = 64, clients = 16, capacity_mb = 10, mean_bytes = 4096;
static const double network_s = 0.001, mean_pause_s = 0.01, disk_bytes_per_s = 1e7;

struct server {
    double idle_at_s;
    uint64_t stored_bytes;
};

struct client {
    double sent_at_s;
};

/* A server's reply is the usual message. A write is only its block, whose size the server asks. */
struct receipt {
    uint64_t offset, bytes;
};

static uint32_t type_of(uint32_t process, const void *context)
{
    (void)context;
    return process % ((uint32_t)clients + 1) == 0 ? SERVER : CLIENT;
}

static void write_after_pause(struct ebb_process *process, void *state)
{
    static const char block[MAX_BLOCK_BYTES];
    struct client *client = state;
    const uint32_t server = ebb_below(process, (uint32_t)servers) * ((uint32_t)clients + 1);
    const double bytes = fmin(ceil(ebb_exponential(process, mean_bytes)), MAX_BLOCK_BYTES);
    const double pause_s = ebb_exponential(process, mean_pause_s);
    client->sent_at_s = ebb_now(process) + pause_s;
    ebb_send_bytes(process, server, pause_s + network_s, block, (size_t)bytes);
}

/* If this event is rolled back, so is its line of the log. */
static void client_forward(struct ebb_process *process, void *state, const void *message,
                           void *memo)
{
    (void)memo;
    const struct client *client = state;
    const struct receipt *receipt = message;
    ebb_printf(process, "%.6f,%u,%u,%ju,%ju,%.6f\n", ebb_now(process), ebb_self(process),
               ebb_sender(process), (uintmax_t)receipt->offset, (uintmax_t)receipt->bytes,
               ebb_now(process) - client->sent_at_s);
    write_after_pause(process, state);
}

static void client_commit(struct ebb_process *process, const void *message, const void *memo)
{
    (void)message, (void)memo;
    ebb_add(process, WRITES, 1);
}

static void server_init(struct ebb_process *process, void *state)
{
    (void)state;
    if (ebb_self(process) == 0)
        ebb_printf(process, "time_s,client,server,offset,bytes,latency_s\n");
}

/* The disk takes the blocks in turn, and the receipt leaves when the block is on it. */
static void server_forward(struct ebb_process *process, void *state, const void *block, void *memo)
{
    (void)block, (void)memo;
    struct server *server = state;
    const struct receipt receipt = {server->stored_bytes, ebb_message_bytes(process)};
    if ((double)(receipt.offset + receipt.bytes) > capacity_mb * 1e6) {
        ebb_stop(process, "it has no room for %ju bytes", (uintmax_t)receipt.bytes);
        return;
    }
    const double busy_s =
        fmax(server->idle_at_s - ebb_now(process), 0) + (double)receipt.bytes / disk_bytes_per_s;
    server->idle_at_s = ebb_now(process) + busy_s;
    server->stored_bytes += receipt.bytes;
    ebb_send(process, ebb_sender(process), busy_s + network_s, &receipt);
}

static void server_finish(struct ebb_process *process, void *state)
{
    ebb_add(process, STORED_BYTES, (double)((const struct server *)state)->stored_bytes);
}

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)(servers * (clients + 1));
    return NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"servers", "each with one disk", &servers, 1, 1e6, .is_whole = true},
        {"clients", "for each server", &clients, 1, 1000, .is_whole = true},
        {"capacity", "of a server, in MB", &capacity_mb, 0, .most = 1e9},
        {"block", "the mean size of a write, in bytes", &mean_bytes, 1, .most = MAX_BLOCK_BYTES},
        {0}};
    const struct ebb_type types[TYPES] = {
        [SERVER] = {sizeof(struct server), .init = server_init, .forward = server_forward,
                    .finish = server_finish},
        [CLIENT] = {sizeof(struct client), .init = write_after_pause, .forward = client_forward,
                    .commit = client_commit},
    };
    const struct ebb_model model = {
        .about = "Clients write to storage servers until one is full. Times are in seconds.",
        .options = options,
        .configure = configure,
        .types = types,
        .type_count = TYPES,
        .type_of = type_of,
        .lookahead = network_s,
        .message_bytes = sizeof(struct receipt),
        .is_plain = true,
        .may_stop = true,
        .output_file = "writes.csv",
        .totals = (const char *const[]){"writes", "stored_bytes", NULL},
    };
    return ebb_main(&model, argc, argv);
}
