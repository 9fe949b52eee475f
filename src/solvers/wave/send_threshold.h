/*
 * The selective send of Seal and Perumalla (2009), section 4.1, in the two-level form.
 *
 * What crosses a subdomain boundary is then not a node's voltage but the wave u that leaves it
 * along the link, which is three times the partial voltage that it causes at the other end. With u'
 * for the value last sent,
 *
 *     u_ij(t) = V_i(t) - u'_ji(t-1)       u'_ij(t) = u_ij(t) if that is far enough from u'_ij(t-1)
 *
 * and node i takes its neighbour's voltage to be u'_ji(t) + u_ij(t-1). That is V_j(t) if all is
 * sent. Otherwise what one end gains the other loses a step later, so no charge builds up, as it
 * would if node voltages were held. The waves are those of a matched link, whatever the impedances.
 */
#ifndef SRC_SOLVERS_WAVE_SEND_THRESHOLD_H
#define SRC_SOLVERS_WAVE_SEND_THRESHOLD_H

#include "sync/tiles/model.h"

/* Its `self` is the struct wave_model. */
extern const struct halo_codec send_threshold_codec;

#endif
