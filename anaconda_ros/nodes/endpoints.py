"""All our publishers and subscriptions are made here, to work around three problems in rclpy.

1. Each endpoint gets a default handler for peers of incompatible QoS or type. If such a peer turns up while the
   endpoint is being destroyed, the EventsExecutor dies (compare rclpy #1644). Anyone on the network can be that peer,
   so ours have no handlers.
2. A callback group never forgets a member, so the node's own would grow with each endpoint that we ever made.
3. To attach a subscription to the EventsExecutor, rmw_fastrtps counts the unread messages and then installs its
   listener. A message that arrives in between wakes nobody, and waits for the next. On a latched topic there may be
   no next.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.subscription import Subscription

Callback = Callable[[Any], None]


def advertise(node: Node, kind: type, topic: str, qos: QoSProfile | int) -> Publisher:
    """Create a publisher."""
    return node.create_publisher(
        kind,
        topic,
        qos,
        callback_group=MutuallyExclusiveCallbackGroup(),
        event_callbacks=PublisherEventCallbacks(use_default_callbacks=False),
    )


def subscribe(node: Node, kind: type, topic: str, callback: Callback, qos: QoSProfile) -> Subscription:
    """Create a subscription. For a latched topic, the node must already be in an executor."""
    subscription = node.create_subscription(
        kind,
        topic,
        callback,
        qos,
        callback_group=MutuallyExclusiveCallbackGroup(),
        event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
    )
    if qos.durability == DurabilityPolicy.TRANSIENT_LOCAL:
        node.executor.create_task(_take_once, node, subscription)  # queued behind the attaching, so it runs after it
    return subscription


def _take_once(node: Node, subscription: Subscription) -> None:
    if subscription not in node.subscriptions:  # destroyed meanwhile
        return
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
    if taken:
        message, _info = taken
        subscription.callback(message)
