// The node `hardware`: one board that drives a whole robot, and stays connected to its agent.
#ifndef TARSUS_NODE_H
#define TARSUS_NODE_H

#include "body.h"
#include "topics.h"

typedef enum {
  TARSUS_WAITING_AGENT,
  TARSUS_AGENT_AVAILABLE,
  TARSUS_AGENT_CONNECTED,
  TARSUS_AGENT_DISCONNECTED,
} tarsus_connection;

typedef struct {
  const char *name_space;
  size_t domain_id;
  tarsus_connection connection;
  tarsus_topics topics;
  tarsus_body body;
  uint32_t pinged_at, synced_at, positions_at, contacts_at, health_at;  // in milliseconds
} tarsus_node;

// Configures the controller for the robot of tarsus_robot.h, so call it before the ticks begin.
void tarsus_node_init(tarsus_node *node, tarsus_controller *controller, const char *name_space,
                      size_t domain_id);

// Call it for ever. It waits for a few milliseconds while connected, and for longer while not.
void tarsus_node_step(tarsus_node *node);

#endif
