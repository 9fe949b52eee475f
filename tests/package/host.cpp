// A host in C++ that links against each public header. Its model is the example PHOLD with eight
// processes and no remote events, and it prints the checksum as that does.
#include <cinttypes>
#include <cstdio>
#include <ebbwave_files.h>
#include <ebbwave_host.h>
#include <ebbwave_lattice.h>
#include <memory>
#ifdef WITH_MPI
#include <ebbwave_mpi.h>
#endif

static void send_next(ebb_process *process, void *)
{
    ebb_send(process, ebb_self(process), 0.1 + ebb_exponential(process, 1), nullptr);
}

static ebb_model make_model()
{
    static const char *const totals[] = {"events", nullptr};
    ebb_model model{};
    model.processes = 8;
    model.lookahead = 0.1;
    model.state_bytes = sizeof(uint64_t);
    model.totals = totals;
    model.init = send_next;
    model.forward = [](ebb_process *process, void *state, const void *, void *) {
        ++*static_cast<uint64_t *>(state);
        ebb_chance(process, 0);
        send_next(process, state);
    };
    model.finish = [](ebb_process *process, void *state) {
        ebb_add(process, 0, static_cast<double>(*static_cast<uint64_t *>(state)));
    };
    return model;
}

int main()
{
    ebb_model model = make_model();
    ebb_lattice empty{};
    ebb_table_close(nullptr);
    if (!ebb_lattice_apply(&model, &empty))
        return 1;

    // This is destroyed only after MPI_Finalize(), which the library has to allow.
    const std::unique_ptr<ebb_simulation, void (*)(ebb_simulation *)> owner(ebb_create(&model),
                                                                            ebb_destroy);
    ebb_simulation *simulation = owner.get();
#ifdef WITH_MPI
    MPI_Init(nullptr, nullptr);
    ebb_set_communicator(simulation, MPI_COMM_WORLD);
#endif
    ebb_settings settings{};
    settings.end = 5;
    ebb_configure(simulation, &settings);
    ebb_run_until(simulation, 2);
    const ebb_status status = ebb_run(simulation);
    if (status != EBB_OK)
        std::fprintf(stderr, "%s\n", ebb_error(simulation));
    else if (ebb_read_results(simulation)->rank == 0)
        std::printf("%-16s %016" PRIx64 "\n", "Checksum", ebb_read_results(simulation)->checksum);
#ifdef WITH_MPI
    MPI_Finalize();
#endif
    return status;
}
