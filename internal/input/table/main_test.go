package table

import (
	"testing"

	"github.com/hedgelab/hedgelab/internal/base/property"
)

func TestMain(m *testing.M) { property.Roomy{M: m}.Run() }
