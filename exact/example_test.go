package exact_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/hedgelab/hedgelab/exact"
	"github.com/hedgelab/hedgelab/option"
)

// The paper's case: a call at the money, hedged daily for a week.
func Example() {
	model := exact.Model{Nu: 3, Sigma: 1}
	call := option.Option{Payoff: option.Call, Strike: 100, Steps: 7}

	price, priceErr := model.Price(call, 100)
	hedge, hedgeErr := model.Hedge(call, 100)
	risk, riskErr := model.Variances(context.Background(), call, 100)
	if err := errors.Join(priceErr, hedgeErr, riskErr); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("price %.6f, hedge %.2f\n", price, hedge)
	fmt.Printf("variance: unhedged %.6f, optimal %.6f, Gaussian hedge %.6f\n", risk.Unhedged, risk.Optimal, risk.Gaussian)
	// Output:
	// price 0.960703, hedge 0.50
	// variance: unhedged 2.577049, optimal 0.530075, Gaussian hedge 0.546615
}
