"""A robot's pose in the site's frame: from a topic, from tf2, or from a topic whose poses tf2 transforms."""

from anaconda_ros.nodes.camera.agent import Agent
from anaconda_ros.nodes.camera.context import CameraContext
from anaconda_ros.nodes.camera.pose.rigid import NO_STAMP, FramedPose, PoseError
from anaconda_ros.nodes.camera.pose.topic import PoseTopic
from anaconda_ros.nodes.camera.pose.transforms import Transforms
from anaconda_ros.nodes.messages.checks import frame_name
from anaconda_ros.policies.team import Position
from anaconda_ros.site.fov import wrap

# A smaller change than both of these is the noise of localisation.
_LEAST_STEP = 0.01  # of the camera's reach
_LEAST_TURN = 1.0  # [deg]


class PoseSource:
    """The source of a mobile camera's pose. A pose ages from its arrival, so no other clock need agree with ours."""

    def __init__(self, context: CameraContext, agent: Agent, transforms: Transforms) -> None:
        camera = agent.camera
        self._now, self._agent, self._transforms = context.now, agent, transforms
        self._site_frame = context.options.frame
        self._topic = PoseTopic(context.node, camera.pose_topic, context.now) if camera.pose_topic else None
        self._heading_on_robot = camera.heading
        self._least_step = _LEAST_STEP * camera.fov.reach
        self._transform_stamp, self._transform_arrival = NO_STAMP, 0.0

    def problem(self) -> str:
        """Return why the camera does not know where it is, or an empty string if it does."""
        try:
            self._pose()
        except PoseError as error:
            return str(error)
        return ""

    def position(self) -> Position | None:
        """Return the latest position, which may be more recent than the last round's, or None if it is unknown."""
        pose = self._current()
        return None if pose is None else pose.position[:2]

    def update_agent(self) -> bool:
        """Move the camera to its latest pose between two rounds, and return whether there is a usable pose."""
        pose = self._current()
        if pose is None:
            return False
        agent = self._agent
        position, heading = pose.position[:2], wrap(pose.yaw + self._heading_on_robot)
        stepped = agent.camera.distance(position) > self._least_step
        turned = abs(wrap(heading - agent.camera.heading)) > _LEAST_TURN
        if stepped or turned:
            agent.place(position, heading)
        return True

    def _current(self) -> FramedPose | None:
        """Return the pose if it is usable, and subscribe to any new publishers."""
        if self._topic:
            self._topic.update_subscriptions()
        try:
            return self._pose()
        except PoseError:
            return None

    def _pose(self) -> FramedPose:
        """Return the pose in the site's frame. Raises PoseError."""
        if self._topic:
            pose = self._topic.latest()
            self._check_age(self._topic.arrival, f"nothing new on {self._topic.name}")
            trouble = f"wrong frame: poses on {self._topic.name} are in {pose.frame[:64]!r}, not {self._site_frame!r}"
        else:
            pose = FramedPose(frame_name(self._agent.camera.pose_frame))
            trouble = f"no pose of {pose.frame!r} in {self._site_frame!r}"
        if pose.frame == self._site_frame:
            return pose
        try:
            transform = self._transforms.latest(pose.frame, within=self._site_frame)
        except PoseError as error:
            raise PoseError(f"{trouble}, and {error}") from None
        if not transform.is_valid:
            raise PoseError(f"{trouble}, and tf2's transform has a huge position or an invalid rotation")

        if transform.stamp != self._transform_stamp or transform.stamp == NO_STAMP:  # a static one never ages
            self._transform_stamp, self._transform_arrival = transform.stamp, self._now()
        self._check_age(self._transform_arrival, f"no new transform from {pose.frame[:64]!r} to {self._site_frame!r}")
        return pose.transformed_by(transform)

    def _check_age(self, arrival: float, what: str) -> None:
        age = self._now() - arrival
        if age > self._agent.camera.pose_timeout:
            raise PoseError(f"stale pose: {what} for {age:.0f} s")
