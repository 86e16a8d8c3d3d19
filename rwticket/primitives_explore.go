//go:build explore

package rwticket

import "github.com/autosynch/monitors/internal/explore"

type atomicUint32 = explore.Atomic[uint32]
