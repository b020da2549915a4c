"""What the owner of a site asks about a result, worked out from the last round. Nothing here renders.

ground.py       the ground that counts, and the part of it that any camera could see
today.py        today's aims, with which the result is compared
shares.py       how much is seen: of the site, of each zone and of the targets
blind_spots.py  the largest patches that no camera sees
idle.py         the cameras that add nothing
density.py      the pixel density bands of IEC 62676-4
compass.py      aims and directions as compass bearings
"""
