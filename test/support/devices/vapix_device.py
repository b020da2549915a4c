"""An Axis camera for tests."""

import math
from urllib.parse import parse_qsl, urlsplit

from anaconda_ros.ptz.driver import Position

from support.devices.web_device import FakeWeb


class FakeVapix(FakeWeb):
    scheme = "vapix"
    username = "root"
    logins = ("digest",)  # and "basic"
    camera = 1
    root = ""  # of its paths, as behind a proxy
    pan_limits = (-180, 180)
    tilt_limits = (-90, 90)
    max_zoom = 9999  # 1: it has none
    absolute = True
    tells_position = True
    tells_limits = True
    tells_model = True
    has_stop = True
    encoding = "utf-8"
    parameters = ()  # lines of param.cgi, besides the model

    def stray(self):
        return "speed=100\r\n"

    def answer(self, request):
        accepted = any(getattr(self, f"has_{login}")(request) for login in self.logins)
        if self.password and not self.lets_in(accepted, "Authorization" in request.headers):
            return self.challenge(*self.logins)
        url = urlsplit(request.path)
        asked = dict(parse_qsl(url.query))
        if asked.get("query") in self.hangs:
            self.hang()
        if url.path == f"{self.root}/axis-cgi/param.cgi":
            lines = ["root.Brand.ProdShortName=AXIS Test", *self.parameters]
            found = [line for line in lines if line.startswith(f"root.{asked['group'].split('.')[0]}.")]
            return (200, "\n".join(found) or "# Error: Error -1 getting param") if self.tells_model else (403, "")
        if url.path == f"{self.root}/axis-cgi/com/ptzconfig.cgi":
            self.presets[asked["setserverpresetname"]] = self.mechanism.position()
            return 204, ""
        if url.path != f"{self.root}/axis-cgi/com/ptz.cgi":
            return 404, ""
        lines = self._run(asked) if asked.pop("camera") == str(self.camera) else ["Error:", "no such camera"]
        return (200, "\r\n".join([*lines, ""]).encode(self.encoding)) if lines else (204, "")

    def _run(self, asked):
        pan, tilt, zoom = self.reported()
        steps = min(self.max_zoom, 9999) - 1
        queries = {"presetposcam": [f"Preset Positions for camera {self.camera}"]}
        queries["presetposcam"] += [f"presetposno{number}={name}" for number, name in enumerate(self.presets, 1)]
        if self.tells_position:
            queries["position"] = [f"pan={pan:.4f}", f"tilt={tilt:.4f}", "autoiris=on"]
            if self.tells_zoom:
                queries["position"].append(f"zoom={1 + zoom * steps:.0f}")
        if self.tells_limits:
            ranges = {"Pan": self.pan_limits, "Tilt": self.tilt_limits, "Zoom": (1, self.max_zoom)}
            queries["limits"] = [f"Min{axis}={low}\r\nMax{axis}={high}" for axis, (low, high) in ranges.items()]
        if "info" in asked:
            return [
                "Available commands:",
                "{camera=[n]}",
                "move={ home | stop }" if self.has_stop else "move={ home }",
                *(["pan=[abspos]", "tilt=[abspos]", "zoom=[n]"] if self.absolute else []),
                *(["rpan=[offset]", "rtilt=[offset]", "rzoom=[offset]"] if "relative" in self.ways else []),
                "continuouspantiltmove=[x-speed],[y-speed]",
                "continuouszoommove=[speed]",
                "gotoserverpresetno=[n]",
                f"query={{ {' | '.join(queries)} }}",
            ]
        if "query" in asked:
            return queries.get(asked["query"], ["Error:", f"query: unknown value: {asked['query']}"])
        if asked == ({"move": "stop"} if self.has_stop else {"continuouspantiltmove": "0,0"}):
            self.stops += 1
            self.mechanism.stop()
        elif "gotoserverpresetno" in asked:
            name = list(self.presets)[int(asked["gotoserverpresetno"]) - 1]
            self.start_move(self.presets[name], name)
        elif "pan" in asked and self.absolute:
            zoom = (int(asked["zoom"]) - 1) / steps if "zoom" in asked else zoom
            self.start_move(Position(float(asked["pan"]), float(asked["tilt"]), zoom))
        elif asked == {"continuouszoommove": "0"}:
            self.zoom_stops += 1
        elif asked.keys() & {"rpan", "rzoom"} and "relative" in self.ways:
            angles = (float(asked.get(key, 0)) for key in ("rpan", "rtilt"))
            self.start_step(Position(*angles, int(asked.get("rzoom", 0)) / steps))
        elif asked.keys() & {"continuouspantiltmove", "continuouszoommove"}:
            speeds = [*asked.get("continuouspantiltmove", "0,0").split(","), asked.get("continuouszoommove", 0)]
            self.start_run(Position(*(int(speed) / 100 for speed in speeds)), math.inf)
        else:
            return ["Error:", "unknown command"]
        return []
