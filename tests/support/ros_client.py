"""A plain rclpy client, as a user would write it, that waits for events with a deadline."""

import time
import uuid

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=20, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class RosClient:
    def __init__(self, namespace=None):
        self.namespace = f"t{uuid.uuid4().hex[:8]}" if namespace is None else namespace
        self._context = rclpy.Context()
        rclpy.init(context=self._context, signal_handler_options=rclpy.SignalHandlerOptions.NO)
        self.node = rclpy.create_node("client", namespace=self.namespace, context=self._context)
        self.executor = SingleThreadedExecutor(context=self._context)
        self.executor.add_node(self.node)
        self._publishers = {}
        self._diagnostics = self.collect(DiagnosticArray, "/diagnostics")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.executor.shutdown()
        self.node.destroy_node()
        self._context.try_shutdown()

    def collect(self, kind, topic, qos=100):
        """A list that grows with each message on the topic while the client waits."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def wait_for(self, condition, what="the condition", timeout=60.0):
        """Spin until `condition()` is truthy, and return it."""
        deadline = time.monotonic() + timeout
        while not (result := condition()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"waited {timeout} s for {what}; last: {self.reports()[-5:]}")
            self.executor.spin_once(timeout_sec=0.02)
        return result

    def publish(self, topic, message):
        """Publish, after waiting for a subscriber."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, 100)
        publisher = self._publishers[topic]
        self.wait_for(publisher.get_subscription_count, f"a subscriber of {topic}")
        publisher.publish(message)

    def repeat_until(self, topic, message, condition, what="the condition", timeout=60.0):
        """Publish at 20 Hz until `condition()` holds."""
        self.publish(topic, message)
        timer = self.node.create_timer(0.05, lambda: self._publishers[topic].publish(message))
        try:
            return self.wait_for(condition, what, timeout)
        finally:
            self.node.destroy_timer(timer)

    def call(self, kind, name, request):
        client = self.node.create_client(kind, name)
        self.wait_for(client.service_is_ready, f"the service {name}")
        future = client.call_async(request)
        self.wait_for(future.done, f"the answer of {name}")
        self.node.destroy_client(client)
        return future.result()

    def reports(self):
        """Every diagnostic message so far from this namespace."""
        return [
            status.message
            for array in self._diagnostics
            for status in array.status
            if status.name.startswith(f"/{self.namespace}")
        ]

    def wait_for_report(self, text, timeout=60.0):
        return self.wait_for(
            lambda: next((report for report in self.reports() if text in report), None),
            f"a diagnostic with {text!r}",
            timeout,
        )
