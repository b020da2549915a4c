"""An ONVIF camera for tests."""

import base64
import hashlib
import math
from datetime import datetime, timezone
from time import time
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from anaconda_ros.ptz.driver import Position

from support.devices.head import Head
from support.devices.onvif_xml import SPACES, envelope, fault, space, tags
from support.devices.web_device import FakeWeb

SERVICES = {
    "http://www.onvif.org/ver10/device/wsdl": "/onvif/device_service",
    "http://www.onvif.org/ver10/media/wsdl": "/services/media",
    "http://www.onvif.org/ver20/media/wsdl": "/services/media2",
    "http://www.onvif.org/ver20/ptz/wsdl": "/services/ptz?unit=1",
}
SERVICE_NAMES = dict(zip(SERVICES, ("device", "media", "media2", "ptz"), strict=True))

STEP_SIZES = {"step": (360, 180), "step_degrees": (1, 1), "step_fov": (25, 14)}  # [deg] for a translation of 1


class _Fault(Exception):
    pass


class FakeOnvif(FakeWeb):
    scheme = "onvif"
    login = (
        "token"  # or "digest", "either", "both", or "strict_digest", which faults on any token; or "text" or "basic"
    )
    time_needs_login = False
    open_calls = ()  # that need no login
    wording = None  # of a fault with no subcode, in place of every refusal
    spaces = ("generic",)  # and "degrees"; the first is the default, in which it reports
    pan_limits = (-180, 180)  # of the degrees space
    tilt_limits = (-90, 90)
    fence = ""  # XML for the PTZ configuration, such as PanTiltLimits
    zoom = True
    missing = ()  # operations that it does not implement
    move_status = "IDLE"  # whatever it is doing
    tells_position = True
    names_space = True  # in its status
    advertised = ""  # the origin in its XAddrs, if not its own
    served = None  # the path at which each service really is, by its name in SERVICE_NAMES; None if as advertised
    elsewhere = (404, "")  # the reply at any other path; None to hang up
    unlisted = ()  # names of services that it has, and does not advertise
    media = "ver10"  # or "ver20", or "both", where only the second has the PTZ configuration
    media2_types = ("All", "PTZ")  # for which Media2 returns the PTZ configuration
    has_ptz = True
    faults = ()  # operations that it answers with a fault that has no subcode
    step_space = "step"
    shortest_timeout = 1  # [s] of a continuous move
    rejects_timeouts = False  # of any length; it applies its default
    timeout_code = "TimeoutNotSupported"
    reported_offset = 0  # [s] by which the time that it tells differs from the clock that checks logins
    zone = None  # a POSIX time zone, and its seconds east of UTC; it then tells only its local time
    deaf_to = ""  # "Stop", or "standstill": a velocity of 0
    links_profiles = True  # to its PTZ configuration
    touring = None  # whether its tour is on; None if it has no tours

    def __init__(self, *arguments, **switches):
        super().__init__(*arguments, **switches)
        self.next_replies = {}  # by operation, a list of replies in place of its next answers; None hangs up

    def stray(self):
        return envelope("<GetHostnameResponse/>")

    def answer(self, request):
        message = ElementTree.fromstring(request.body.decode(errors="backslashreplace"))
        call = message.find("{*}Body")[0]
        service, operation = call.tag[1:].split("}")
        if request.path != (self.served or {}).get(SERVICE_NAMES[service], SERVICES[service]):
            return _or_hang_up(self.elsewhere)
        guarded = self.password and (operation != "GetSystemDateAndTime" or self.time_needs_login)
        if guarded and operation not in self.open_calls:
            token = message.find(".//{*}UsernameToken")
            refusal = self._refusal(request, token)
            if not self.lets_in(not refusal, token is not None or "Authorization" in request.headers):
                return fault("", self.wording) if self.wording else refusal or fault("NotAuthorized")
        if self.next_replies.get(operation):
            return _or_hang_up(self.next_replies[operation].pop(0))
        if operation in self.hangs:
            self.hang()
        if operation in self.missing:
            return fault("ActionNotSupported", status=500)
        if operation in self.faults:
            return fault("", status=500)
        if not self._knows(call.findtext("{*}ProfileToken", "main")):
            return fault("NoProfile")
        try:
            content = getattr(self, f"_{operation}")(call) or ""
        except _Fault as error:
            return fault(str(error))
        return 200, envelope(f'<{operation}Response xmlns="{service}">{content}</{operation}Response>')

    def _knows(self, profile):
        return profile in ("main", "sub&2") or not self.links_profiles

    def _refusal(self, request, token):
        if self.login == "basic":
            return None if self.has_basic(request) else self.challenge("basic")
        if self.login == "text":
            given = None if token is None else token.find("{*}Password")
            is_right = given is not None and given.get("Type").endswith("#PasswordText") and given.text == self.password
            return None if is_right else fault("NotAuthorized")
        if self.login == "strict_digest" and token is not None:
            return fault("InvalidSecurity")
        if self.login != "token" and not (self.login == "either" and token is not None):
            if not self.has_digest(request):
                return self.challenge("digest")
            if self.login != "both":
                return None
        if token is None:
            return fault("NotAuthorized")
        user, given, nonce, created = (token.findtext("{*}" + n) for n in ("Username", "Password", "Nonce", "Created"))
        right = hashlib.sha1(base64.b64decode(nonce) + created.encode() + self.password.encode()).digest()
        skew = datetime.fromisoformat(created.replace("Z", "+00:00")).timestamp() - time() - self.clock_offset
        fresh = nonce not in self._counts and abs(skew) < 10
        self._counts.add(nonce)
        return None if fresh and (user, base64.b64decode(given)) == (self.username, right) else fault("NotAuthorized")

    def _degrees(self, name):
        """What the ends of a space stand for, and its ranges."""
        real = (self.pan_limits, self.tilt_limits) if set(self.spaces) - {"generic"} else ((-180, 180), (-90, 90))
        return real, real if name != "generic" else ((-1, 1), (-1, 1))

    def _addresses(self):
        origin = self.advertised or f"http://127.0.0.1:{self.port}"
        media = {"ver10": ["media"], "ver20": ["media2"], "both": ["media", "media2"]}[self.media]
        listed = {*media, *["ptz"] * self.has_ptz} - set(self.unlisted)
        return {name: origin + path for name, path in SERVICES.items() if SERVICE_NAMES[name] in listed}

    def _spaces(self):
        found = []
        if "absolute" in self.ways:
            found += [tags(AbsolutePanTiltPositionSpace=space(name, *self._degrees(name)[1])) for name in self.spaces]
            found += [tags(AbsoluteZoomPositionSpace=space("zoom", (0, 1)))] * self.zoom
        if "relative" in self.ways:
            ends = (-360, 360) if self.step_space == "step_degrees" else (-1, 1)
            found.append(tags(RelativePanTiltTranslationSpace=space(self.step_space, ends, ends)))
            found += [tags(RelativeZoomTranslationSpace=space("zoom_step", (-1, 1)))] * self.zoom
        if "continuous" in self.ways:
            found.append(tags(ContinuousPanTiltVelocitySpace=space("velocity", (-1, 1), (-1, 1))))
            found += [tags(ContinuousZoomVelocitySpace=space("zoom_velocity", (-1, 1)))] * self.zoom
        return "".join(found)

    def _configuration(self):
        default = tags(DefaultAbsolutePantTiltPositionSpace=SPACES[self.spaces[0]]) if self.spaces else ""
        return tags(NodeToken="head") + default + tags(DefaultPTZTimeout="PT10S") + self.fence

    def _GetConfigurations(self, call):
        return f'<PTZConfiguration token="c">{self._configuration()}</PTZConfiguration>'

    def _GetPresetTours(self, call):
        status = tags(State="Touring" if self.touring else "Idle")
        return f'<PresetTour token="t">{tags(Name="Night", Status=status, AutoStart="false")}</PresetTour>'

    def _GetSystemDateAndTime(self, call):
        zone, east = self.zone or ("", 0)
        now = datetime.fromtimestamp(time() + self.clock_offset + self.reported_offset + east, timezone.utc)
        clock = tags(Hour=now.hour, Minute=now.minute, Second=now.second)
        date = tags(Time=clock, Date=tags(Year=now.year, Month=now.month, Day=now.day))
        content = tags(TimeZone=tags(TZ=escape(zone)), LocalDateTime=date) if zone else tags(UTCDateTime=date)
        return f"<SystemDateAndTime>{content}</SystemDateAndTime>"

    def _GetDeviceInformation(self, call):
        return "<Manufacturer>Test</Manufacturer><Model>Dome</Model>"

    def _GetCapabilities(self, call):
        known = {name: url for name, url in self._addresses().items() if "ver20/media" not in name}
        services = {"PTZ" if "ptz" in name else "Media": tags(XAddr=url) for name, url in known.items()}
        return f"<Capabilities>{tags(**services)}</Capabilities>"

    def _GetServices(self, call):
        entries = self._addresses().items()
        return "".join(f"<Service><Namespace>{name}</Namespace><XAddr>{url}</XAddr></Service>" for name, url in entries)

    def _GetProfiles(self, call):
        content = self._configuration()
        ptz = f'<tt:PTZConfiguration token="c">{content}</tt:PTZConfiguration>'
        if "ver20" in call.tag:
            is_asked_for = any(kind.text in self.media2_types for kind in call.iterfind("{*}Type"))
            ptz = f'<Configurations><PTZ token="c">{content}</PTZ></Configurations>' if is_asked_for else ""
        elif self.media == "both":
            return f'<Profiles token="old">{tags(Name="Old")}</Profiles>'
        ptz = ptz if self.links_profiles else ""
        profiles = ("fixed", "Overview", ""), ("main", "Main", ptz), ("sub&amp;2", "Small", ptz)
        return "".join(f'<Profiles token="{token}">{tags(Name=name)}{ptz}</Profiles>' for token, name, ptz in profiles)

    def _GetNodes(self, call):
        tours = "" if self.touring is None else tags(Extension=tags(SupportedPresetTour=""))
        nodes = ("other", tags(SupportedPTZSpaces="")), ("head", tags(SupportedPTZSpaces=self._spaces()) + tours)
        return "".join(f'<PTZNode token="{token}">{content}</PTZNode>' for token, content in nodes)

    def _GetConfigurationOptions(self, call):
        return f"<PTZConfigurationOptions>{tags(Spaces=self._spaces())}</PTZConfigurationOptions>"

    def _GetPresets(self, call):
        names = enumerate(self.presets)
        return "".join(f'<Preset token="{number}">{tags(Name=escape(name))}</Preset>' for number, name in names)

    def _GetStatus(self, call):
        *angles, zoom = self.reported()
        name = (*self.spaces, "generic")[0]
        x, y = map(_between, angles, *self._degrees(name))
        named = f'space="{SPACES[name]}"' if self.names_space else ""
        vector = f'<tt:PanTilt x="{x}" y="{y}" {named}/>'
        if self.zoom and self.tells_zoom:
            vector += f'<tt:Zoom x="{zoom}"/>'
        position = tags(Position=vector) if self.tells_position else ""
        return f"<PTZStatus>{position}{tags(MoveStatus=tags(PanTilt=self.move_status))}</PTZStatus>"

    def _vector(self, call, way, pan_tilt_space, zoom_space, largest=1):
        pan_tilt, lens = call.find(".//{*}PanTilt"), call.find(".//{*}Zoom")
        if way not in self.ways:
            raise _Fault("ActionNotSupported")
        if pan_tilt is not None and pan_tilt.get("space") != SPACES[pan_tilt_space]:
            raise _Fault("SpaceNotSupported")
        if lens is not None and (not self.zoom or lens.get("space") != SPACES[zoom_space]):
            raise _Fault("SpaceNotSupported")
        x, y = (0, 0) if pan_tilt is None else (float(pan_tilt.get(axis)) for axis in "xy")
        if max(abs(x), abs(y)) > largest:
            raise _Fault("InvalidArgVal")
        return x, y, 0 if lens is None else float(lens.get("x"))

    def _RelativeMove(self, call):
        largest = 360 if self.step_space == "step_degrees" else 1
        x, y, zoom = self._vector(call, "relative", self.step_space, "zoom_step", largest)
        pan_size, tilt_size = STEP_SIZES[self.step_space]
        self.start_step(Position(x * pan_size, y * tilt_size, zoom))

    def _ContinuousMove(self, call):
        velocity = Position(*self._vector(call, "continuous", "velocity", "zoom_velocity"))
        timeout = float(call.findtext("{*}Timeout", "inf").removeprefix("PT").removesuffix("S"))
        if timeout < self.shortest_timeout or (self.rejects_timeouts and timeout < math.inf):
            raise _Fault(self.timeout_code)
        if self.rejects_timeouts:
            timeout = 10
        assert timeout < math.inf, "a continuous move with no timeout"
        if any(velocity) or self.deaf_to != "standstill":
            self.start_run(velocity, timeout)

    def _SetPreset(self, call):
        token = call.findtext("{*}PresetToken")
        name = call.findtext("{*}PresetName") if token is None else list(self.presets)[int(token)]
        if token is None and name in self.presets:
            raise _Fault("PresetExist")
        self.presets[name] = self.mechanism.position()
        return f"<PresetToken>{list(self.presets).index(name)}</PresetToken>"

    def _AbsoluteMove(self, call):
        if "absolute" not in self.ways:
            raise _Fault("ActionNotSupported")
        vector, lens = call.find("{*}Position/{*}PanTilt"), call.find("{*}Position/{*}Zoom")
        name = next((name for name in self.spaces if SPACES[name] == vector.get("space")), None)
        if not name or (lens is not None and (not self.zoom or lens.get("space") != SPACES["zoom"])):
            raise _Fault("SpaceNotSupported")
        real, ranges = self._degrees(name)
        values = [float(vector.get(axis)) for axis in "xy"]
        if not all(low <= value <= high for value, (low, high) in zip(values, ranges, strict=True)):
            raise _Fault("InvalidPosition")
        zoom = self.mechanism.position().zoom if lens is None else float(lens.get("x"))
        self.start_move(Position(*map(_between, values, ranges, real), zoom))

    def _GotoPreset(self, call):
        name = list(self.presets)[int(call.findtext("{*}PresetToken"))]
        self.start_move(self.presets[name], name)

    def _Stop(self, call):
        if call.findtext("{*}PanTilt", "true") == "true" and self.deaf_to != "Stop":
            self.stops += 1
            self.mechanism.stop()
        if call.findtext("{*}Zoom", "true") == "true":
            self.zoom_stops += 1


class FakeRecorder(FakeOnvif):
    """Three cameras, each with a main and a sub profile. All name one PTZ node, and `heads` has their motors."""

    def __init__(self, speed=600.0, **switches):
        super().__init__(speed, **switches)
        self.heads = [Head(speed) for _ in range(3)]

    def _knows(self, profile):
        if profile != "main":
            self.mechanism = self.heads[int(profile[-2])]
        return True

    def _GetProfiles(self, call):
        ptz = f'<tt:PTZConfiguration token="c">{self._configuration()}</tt:PTZConfiguration>'
        return "".join(
            f'<Profiles token="p{n}{stream}">'
            f"{tags(Name=name, VideoSourceConfiguration=tags(SourceToken=f'source{n}'))}{ptz}</Profiles>"
            for n, place in enumerate(("Gate", "Loading bay", "Roof"))
            for stream, name in enumerate((f"{place} main", "sub"))
        )


def _or_hang_up(reply):
    if reply is None:
        raise OSError("hung up")
    return reply


def _between(value, source, target):
    return target[0] + (target[1] - target[0]) * (value - source[0]) / (source[1] - source[0])
