"""Pieces of an ONVIF camera's replies."""

from xml.sax.saxutils import escape

SPACES = {
    "generic": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/PositionGenericSpace",
    "degrees": "http://www.onvif.org/ver10/tptz/PanTiltSpaces/SphericalPositionSpaceDegrees",
    "zoom": "http://www.onvif.org/ver10/tptz/ZoomSpaces/PositionGenericSpace",
}


def envelope(body):
    namespaces = 'xmlns:tt="http://www.onvif.org/ver10/schema" xmlns:ter="http://www.onvif.org/ver10/error"'
    return (
        f'<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope" {namespaces}>'
        f"<e:Body>{body}</e:Body></e:Envelope>"
    )


def fault(code, reason="No", status=400):
    codes = f"<e:Code><e:Value>e:Sender</e:Value><e:Subcode><e:Value>ter:{code}</e:Value></e:Subcode></e:Code>"
    return status, envelope(f"<e:Fault>{codes}<e:Reason><e:Text>{escape(reason)}</e:Text></e:Reason></e:Fault>")


def tags(**children):
    return "".join(f"<tt:{name}>{content}</tt:{name}>" for name, content in children.items())


def space(name, *ranges):
    spans = {f"{axis}Range": tags(Min=low, Max=high) for axis, (low, high) in zip("XY", ranges, strict=False)}
    return tags(URI=SPACES.get(name, name), **spans)


def status(vector):
    return 200, envelope(f"<GetStatusResponse><PTZStatus>{tags(Position=vector)}</PTZStatus></GetStatusResponse>")
