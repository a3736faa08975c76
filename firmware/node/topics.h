// The node's rcl entities. Every topic is best effort, since a reliable publish blocks in
// micro-ROS.
#ifndef TARSUS_TOPICS_H
#define TARSUS_TOPICS_H

#include <rcl/rcl.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  rcl_context_t context;
  rcl_node_t node;
  rcl_publisher_t joint_states, foot_contacts, diagnostics;
  rcl_subscription_t commands;
  rcl_wait_set_t wait_set;
} tarsus_topics;

// Destroy them even if this fails. Only these two allocate, inside rcl.
bool tarsus_topics_create(tarsus_topics *topics, const char *name_space, size_t domain_id);
void tarsus_topics_destroy(tarsus_topics *topics);

// Waits for a command. False if none came. `targets` last until the next call.
bool tarsus_topics_take_command(tarsus_topics *topics, uint32_t timeout_ms, const double **targets,
                                size_t *count);

// A message that cannot go out is dropped, as the next one follows soon.
void tarsus_topics_tell_positions(tarsus_topics *topics, double *positions);
void tarsus_topics_tell_contacts(tarsus_topics *topics, uint8_t contacts);
void tarsus_topics_tell_health(tarsus_topics *topics, const char *joint, const char *fault);

#endif
