//go:build explore

package rwticket

import "github.com/autosynch/monitors/internal/test/explore"

type atomicUint32 = explore.Atomic[uint32]
