// The map's legend, with the boxes that switch its layers. Whatever this report lacks is hidden.

function setUpLegend(data, map, clock) {
  const isSmallFleet = data.frames.at(-1)[1].length < LARGE_FLEET;
  $("links").checked = isSmallFleet && !data.keepsMoving;
  $("heat").checked = map.heat !== null && !data.following;
  $("bands").checked = data.answers.density !== null && !data.keepsMoving && !data.following;
  const showChosenLayers = () => {
    map.layers = { links: $("links").checked, heat: $("heat").checked, bands: $("bands").checked };
    $("legend").classList.toggle("with-heat", map.layers.heat);
    $("legend").classList.toggle("with-bands", map.layers.bands);
    $("legend").classList.toggle("with-links", map.layers.links);
    map.redraw();
  };
  $("links").onchange = $("heat").onchange = $("bands").onchange = showChosenLayers;
  showChosenLayers();
  if (map.heat) {
    $("heat-scale").style.background = `linear-gradient(to right, ${HEAT})`;
    $("heat-end").textContent = `${seconds(map.heat.longest / clock.rate)} or more`;
  }
}

/** Hide each element whose `data-needs` names something that this report does not have. */
function hideWhatIsAbsent(data, map, lastRound) {
  const heardAnyone = ([, ...heard]) => heard.length > 0;
  const { density, zones, staleness } = data.answers;
  const has = {
    links: data.frames.some(([, views]) => views.some(heardAnyone)),
    moving: data.keepsMoving,
    aims: !data.keepsMoving,
    scores: data.keepsMoving || [...$("scores").children].some((card) => !card.hidden),
    following: data.following !== null,
    heat: map.heat !== null,
    bands: density !== null,
    coarser: density?.bands[0].area > 0,
    unknown: density?.unknown.share > 0,
    obstacles: map.ground.highObstacles.length > 0,
    low: map.ground.lowObstacles.length > 0,
    zones: map.ground.zones.some(({ isPrivate, isBroken }) => !isPrivate && !isBroken),
    private: zones.some((zone) => zone.private),
    broken: map.ground.zones.some(({ isBroken }) => isBroken),
    waits: staleness?.places.length > 0,
    spots: !data.keepsMoving && data.blindSpots.length > 0,
    masts: groupByPlace(lastRound.views.values()).length < lastRound.views.size,
  };
  for (const element of document.querySelectorAll("[data-needs]")) {
    const needs = element.dataset.needs;
    element.hidden = !(has[needs] ?? data[needs].length > 0);
  }
}
