"""Pieces of an ONVIF camera's replies."""

from xml.sax.saxutils import escape

SPACES = {
    "generic": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/PositionGenericSpace",
    "degrees": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalPositionSpaceDegrees",
    "zoom": "http://www.onvif.org/ver10/tptz/ZoomSpaces/PositionGenericSpace",
    "spherical": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalPositionSpace",
    "step": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/TranslationGenericSpace",
    "step_degrees": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalTranslationSpaceDegrees",
    "step_fov": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/TranslationSpaceFov",
    "zoom_step": "http://www.onvif.org/ver10/tptz/ZoomSpaces/TranslationGenericSpace",
    "velocity": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/VelocityGenericSpace",
    "zoom_velocity": "http://www.onvif.org/ver10/tptz/ZoomSpaces/VelocityGenericSpace",
}


def envelope(body):
    namespaces = 'xmlns:tt="http://www.onvif.org/ver10/schema" xmlns:ter="http://www.onvif.org/ver10/error"'
    return (
        f'<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope" {namespaces}>'
        f"<e:Body>{body}</e:Body></e:Envelope>"
    )


def fault(code, reason="No", status=400):
    subcode = f"<e:Subcode><e:Value>ter:{code}</e:Value></e:Subcode>" if code else ""
    codes = f"<e:Code><e:Value>e:Sender</e:Value>{subcode}</e:Code>"
    return status, envelope(f"<e:Fault>{codes}<e:Reason><e:Text>{escape(reason)}</e:Text></e:Reason></e:Fault>")


def tags(**children):
    return "".join(f"<tt:{name}>{content}</tt:{name}>" for name, content in children.items())


def space(name, *ranges):
    spans = {f"{axis}Range": tags(Min=low, Max=high) for axis, (low, high) in zip("XY", ranges, strict=False)}
    return tags(URI=SPACES.get(name, name), **spans)


def status(vector):
    return 200, envelope(f"<GetStatusResponse><PTZStatus>{tags(Position=vector)}</PTZStatus></GetStatusResponse>")
