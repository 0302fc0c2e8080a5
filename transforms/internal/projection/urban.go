package projection

import "math"

// urban is Colombia's projection for a city: a plane at the city's height, good for some tens of kilometres.
type urban struct {
	*spheroid
	origin, height float64
	eastScale      float64
	originRadius   float64 // of the meridian's curvature
	bend           float64 // of the parallels, in radians per square metre of distance along them
}

func newUrban(s *spheroid, origin, height float64) urban {
	normal, meridian := s.radii(origin)
	return urban{
		spheroid:     s,
		origin:       origin,
		height:       height,
		eastScale:    1 + height/normal,
		originRadius: meridian,
		bend:         math.Tan(origin) / (2 * meridian * normal),
	}
}

// radii returns the radii of curvature across the meridian and along it.
func (s *spheroid) radii(lat float64) (normal, meridian float64) {
	sin := math.Sin(lat)
	w2 := 1 - s.e2*sin*sin
	normal = s.a / math.Sqrt(w2)
	return normal, normal * (1 - s.e2) / w2
}

// northScale returns the metres on the plane for each radian between the origin and a latitude.
func (u urban) northScale(lat float64) float64 {
	_, halfway := u.radii((u.origin + lat) / 2)
	return u.originRadius * (1 + u.height/halfway)
}

func (u urban) Forward(lon, lat float64) (x, y float64) {
	along := u.a * u.parallel(lat) * lon
	rise := lat - u.origin + u.bend*along*along
	return u.eastScale * along, u.northScale(lat) * rise
}

func (u urban) Inverse(x, y float64) (lon, lat float64) {
	const rounds = 3 // the scale hardly depends on the latitude, so each gains six digits
	along := x / u.eastScale
	lat = u.origin
	for range rounds {
		lat = u.origin + y/u.northScale(lat) - u.bend*along*along
	}
	return along / (u.a * u.parallel(lat)), lat
}
