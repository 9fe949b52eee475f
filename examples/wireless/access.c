/*
 * The handlers of radios and sources: carrier sense with a random back-off, acknowledgements and
 * retries, as in IEEE 802.15.4 without beacons. A frame survives if it stays far enough above the
 * sum of the others on the air. A radio that only overhears a frame notes the signal and sends
 * nothing for it, which gives the network its lookahead.
 */
#include "wireless.h"

#include <math.h>

enum { MAX_SIGNALS = 8, REMEMBERED = 8 };
enum kind { TICK, PACKET, SENSE, SIGNAL, FRAME_END, TIMEOUT };
enum { TOTAL_SENT, TOTAL_DELIVERED, TOTAL_COLLISIONS, TOTAL_DELIVERY, TOTAL_DELAY };

struct packet {
    double born_s;
    uint32_t flow, hop;
};

struct message {
    struct packet packet;
    float milliwatts;
    uint32_t number; /* the sequence number of a frame, or of an attempt */
    uint32_t to;
    uint16_t kind, is_ack;
};

struct signal {
    double until_s, milliwatts;
};

struct station {
    double sends_until_s, wanted_milliwatts; /* the second is 0 unless it is receiving a frame */
    uint32_t signal_count;
    bool is_garbled, awaits_ack;
    struct signal signals[MAX_SIGNALS];

    uint32_t queued, frame, attempt, backoffs,
        retries; /* `frame` also indexes the head of the queue */
    uint32_t next_memory, sent, delivered, collisions;
    double delay_s;
    struct {
        uint32_t radio, frame; /* the radio's number plus 1, or 0 for none */
    } received[REMEMBERED];
    struct packet queue[MAX_BUFFER];
};

static double capture_ratio, longest_flight_s;

static void count(struct ebb_process *process, const struct packet *packet, enum tally tally,
                  int64_t amount)
{
    ebb_tally(process, (size_t)packet->flow * TALLIES + tally, amount);
}

static double duration_s(const struct message *frame)
{
    return airtime_s(frame->is_ack ? ACK_BYTES
                                   : network.flows[frame->packet.flow].bytes + OVERHEAD_BYTES);
}

static void back_off(struct ebb_process *process, const struct station *station)
{
    const int exponent =
        (int)fmin(parameters.min_exponent + station->backoffs, parameters.max_exponent);
    ebb_send(process, ebb_self(process),
             parameters.listening_s + parameters.slot_s * ebb_below(process, 1U << exponent),
             &(struct message){.kind = SENSE});
}

static void next_packet(struct ebb_process *process, struct station *station)
{
    station->frame++;
    station->backoffs = station->retries = 0;
    station->awaits_ack = false;
    if (--station->queued > 0)
        back_off(process, station);
}

static void give_up(struct ebb_process *process, struct station *station, enum tally cause)
{
    count(process, &station->queue[station->frame % MAX_BUFFER], cause, 1);
    next_packet(process, station);
}

static void transmit(struct ebb_process *process, struct station *station, struct message frame)
{
    const struct radio *radio = &network.radios[ebb_self(process)];
    frame.kind = SIGNAL;
    for (const struct receiver *receiver = radio->receivers;
         receiver < radio->receivers + radio->receiver_count; receiver++) {
        frame.milliwatts = (float)receiver->milliwatts;
        ebb_send(process, receiver->radio, parameters.turnaround_s + receiver->flight_s, &frame);
    }
    station->sends_until_s = ebb_now(process) + parameters.turnaround_s + duration_s(&frame);
}

/* Returns the total power on the air in milliwatts, and forgets the signals that have ended. */
static double on_the_air(struct station *station, double now_s)
{
    double milliwatts = 0;
    for (uint32_t i = station->signal_count; i-- > 0;) {
        if (station->signals[i].until_s > now_s)
            milliwatts += station->signals[i].milliwatts;
        else
            station->signals[i] = station->signals[--station->signal_count];
    }
    return milliwatts;
}

static void sense(struct ebb_process *process, struct station *station)
{
    const double now_s = ebb_now(process);
    if (on_the_air(station, now_s) > 0 || station->sends_until_s > now_s ||
        station->wanted_milliwatts > 0) {
        if (++station->backoffs > parameters.backoffs)
            give_up(process, station, CHANNEL_BUSY);
        else
            back_off(process, station);
        return;
    }
    const struct packet packet = station->queue[station->frame % MAX_BUFFER];
    transmit(process, station,
             (struct message){packet, .number = station->frame,
                              .to = network.flows[packet.flow].hops[packet.hop].to});
    station->awaits_ack = true;
    const double answer_s =
        parameters.turnaround_s + airtime_s(ACK_BYTES) + 2 * longest_flight_s + parameters.slot_s;
    ebb_send(process, ebb_self(process), station->sends_until_s - now_s + answer_s,
             &(struct message){.kind = TIMEOUT, .number = ++station->attempt});
}

static void collide(struct ebb_process *process, struct station *station,
                    const struct message *frame)
{
    station->collisions++;
    count(process, &frame->packet, COLLISIONS, 1);
}

static void begin_signal(struct ebb_process *process, struct station *station,
                         const struct message *frame)
{
    const double now_s = ebb_now(process), all = on_the_air(station, now_s) + frame->milliwatts;
    struct signal signal = {now_s + duration_s(frame), frame->milliwatts};
    if (station->signal_count == MAX_SIGNALS) {
        const struct signal merged = station->signals[--station->signal_count];
        signal = (struct signal){fmax(signal.until_s, merged.until_s),
                                 signal.milliwatts + merged.milliwatts};
    }
    station->signals[station->signal_count++] = signal;

    if (frame->to == ebb_self(process) &&
        (station->wanted_milliwatts > 0 || station->sends_until_s > now_s)) {
        collide(process, station, frame);
    } else if (frame->to == ebb_self(process)) {
        struct message end = *frame;
        end.kind = FRAME_END;
        end.to = ebb_sender(process);
        ebb_send(process, ebb_self(process), duration_s(frame), &end);
        station->wanted_milliwatts = frame->milliwatts;
        station->is_garbled = false;
    }
    station->is_garbled |=
        station->wanted_milliwatts < capture_ratio * (all - station->wanted_milliwatts);
}

/* Detects duplicates: a frame comes again if its acknowledgement was lost. */
static bool is_new(struct station *station, uint32_t radio, uint32_t frame)
{
    for (int i = 0; i < REMEMBERED; i++)
        if (station->received[i].radio == radio + 1 && station->received[i].frame == frame)
            return false;
    station->received[station->next_memory % REMEMBERED].radio = radio + 1;
    station->received[station->next_memory++ % REMEMBERED].frame = frame;
    return true;
}

static void pass_on(struct ebb_process *process, struct station *station, struct packet packet)
{
    const struct flow *flow = &network.flows[packet.flow];
    if (++packet.hop < flow->hop_count) {
        ebb_send(process, flow->hops[packet.hop].from, parameters.processing_s,
                 &(struct message){packet, .kind = PACKET});
        return;
    }
    station->delivered++;
    station->delay_s += ebb_now(process) - packet.born_s;
    count(process, &packet, DELIVERED, 1);
    count(process, &packet, DELAY_NS, llround(1e9 * (ebb_now(process) - packet.born_s)));
}

/* Handles the end of a frame for this radio. In this message, `to` is the frame's sender. */
static void receive(struct ebb_process *process, struct station *station,
                    const struct message *frame)
{
    station->wanted_milliwatts = 0;
    if (station->is_garbled) {
        collide(process, station, frame);
    } else if (!frame->is_ack) {
        transmit(process, station,
                 (struct message){frame->packet, .number = frame->number, .to = frame->to,
                                  .is_ack = true});
        if (is_new(station, frame->to, frame->number))
            pass_on(process, station, frame->packet);
    } else if (station->awaits_ack && frame->number == station->frame) {
        next_packet(process, station);
    }
}

static void time_out(struct ebb_process *process, struct station *station)
{
    station->awaits_ack = false;
    station->backoffs = 0;
    if (++station->retries > parameters.retries)
        give_up(process, station, NO_ANSWER);
    else
        back_off(process, station);
}

static void enqueue(struct ebb_process *process, struct station *station,
                    const struct packet *packet)
{
    if (station->queued == parameters.buffer) {
        count(process, packet, BUFFER_FULL, 1);
        return;
    }
    station->queue[(station->frame + station->queued++) % MAX_BUFFER] = *packet;
    if (station->queued == 1)
        back_off(process, station);
}

static void tick(struct ebb_process *process, struct station *station)
{
    const struct packet packet = {ebb_now(process), ebb_self(process) - network.radio_count, 0};
    const struct flow *flow = &network.flows[packet.flow];
    station->sent++;
    count(process, &packet, SENT, 1);
    ebb_send(process, flow->hops[0].from, parameters.processing_s,
             &(struct message){packet, .kind = PACKET});
    ebb_send(process, ebb_self(process), flow->interval_s, &(struct message){.kind = TICK});
}

static void forward(struct ebb_process *process, void *state, const void *content, void *memo)
{
    (void)memo;
    struct station *station = state;
    const struct message *message = content;
    if (message->kind == SIGNAL)
        begin_signal(process, station, message);
    else if (message->kind == FRAME_END)
        receive(process, station, message);
    else if (message->kind == SENSE)
        sense(process, station);
    else if (message->kind == PACKET)
        enqueue(process, station, &message->packet);
    else if (message->kind == TICK)
        tick(process, station);
    else if (station->awaits_ack && message->number == station->attempt)
        time_out(process, station);
}

static void init(struct ebb_process *process, void *state)
{
    (void)state;
    const uint32_t self = ebb_self(process);
    if (self >= network.radio_count) {
        const struct flow *flow = &network.flows[self - network.radio_count];
        ebb_connect(process, &(struct ebb_link){flow->hops[0].from, parameters.processing_s,
                                                parameters.listening_s, 1 / flow->interval_s});
        ebb_send(process, self,
                 flow->start_s >= 0 ? flow->start_s : flow->interval_s * ebb_uniform(process),
                 &(struct message){.kind = TICK});
        return;
    }
    const struct radio *radio = &network.radios[self];
    for (const struct receiver *receiver = radio->receivers;
         radio->frames_per_second > 0 && receiver < radio->receivers + radio->receiver_count;
         receiver++)
        ebb_connect(process, &(struct ebb_link){receiver->radio,
                                                parameters.turnaround_s + receiver->flight_s,
                                                receiver->reaction_s, radio->frames_per_second});
    for (uint32_t rest = radio->relays; rest; rest &= rest - 1)
        ebb_connect(process, &(struct ebb_link){network.nodes[radio->node].first_radio +
                                                    (uint32_t)__builtin_ctz(rest),
                                                parameters.processing_s, parameters.listening_s,
                                                radio->frames_per_second});
}

static void finish(struct ebb_process *process, void *state)
{
    const struct station *station = state;
    ebb_add(process, TOTAL_SENT, station->sent);
    ebb_add(process, TOTAL_DELIVERED, station->delivered);
    ebb_add(process, TOTAL_COLLISIONS, station->collisions);
    ebb_add(process, TOTAL_DELAY, station->delay_s);
}

static void summarize(double *totals)
{
    totals[TOTAL_DELIVERY] = totals[TOTAL_DELIVERED] / fmax(totals[TOTAL_SENT], 1);
    totals[TOTAL_DELAY] /= fmax(totals[TOTAL_DELIVERED], 1);
}

static uint32_t node_of(uint32_t process)
{
    return process < network.radio_count ? network.radios[process].node
                                         : network.flows[process - network.radio_count].source;
}

void access_configure(struct ebb_model *model)
{
    static const char *const totals[] = {"sent",     "delivered",    "collisions",
                                         "delivery", "mean_delay_s", NULL};
    capture_ratio = pow(10, parameters.capture_db / 10);
    for (const struct radio *radio = network.radios; radio < network.radios + network.radio_count;
         radio++)
        for (uint32_t i = 0; i < radio->receiver_count; i++)
            longest_flight_s = fmax(longest_flight_s, radio->receivers[i].flight_s);
    model->processes = network.radio_count + network.flow_count;
    model->state_bytes = sizeof(struct station);
    model->message_bytes = sizeof(struct message);
    model->is_plain = model->is_network = true;
    model->node_of = node_of;
    model->init = init;
    model->forward = forward;
    model->finish = finish;
    model->totals = totals;
    model->summarize = summarize;
    model->tallies = (size_t)network.flow_count * TALLIES;
}
